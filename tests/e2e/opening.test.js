import assert from "node:assert/strict";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

import { unzipSync, zipSync } from "fflate";

import { listen } from "../../scripts/lib/site.js";
import { asFile, fixture, sample, scenario, shared } from "./support.js";

async function withFileServer(body) {
  const [bytes, cookies] = [await readFile(sample), []];
  const server = await listen((request, response) => {
    cookies.push(request.headers.cookie);
    const headers = request.url === "/private.zip" ? {} : { "access-control-allow-origin": "*" };
    if (request.url === "/slow.zip") response.writeHead(200, { ...headers, "content-length": bytes.length }).write(bytes.subarray(0, 100));
    else response.writeHead(request.url === "/gone.zip" ? 404 : 200, headers).end(bytes);
  });
  await body(server.origin, cookies).finally(server.close);
}

scenario("a folder opens, picked or dropped", async (viewer, page) => {
  const folder = await mkdtemp(join(tmpdir(), "reply "));
  for (const [name, bytes] of Object.entries(unzipSync(await readFile(fixture("features-3.28"))))) {
    await mkdir(dirname(join(folder, "out", name)), { recursive: true });
    await writeFile(join(folder, "out", name), bytes);
  }
  assert.equal(await viewer.open(folder, "Open folder"), "ready");
  await viewer.sees("Features", "3.28.4");

  await viewer.open(sample);
  const devtools = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devtools.send("Input.dispatchDragEvent", { type, x: 600, y: 400, data: { items: [], files: [folder], dragOperationsMask: 1 } });
  }
  await viewer.sees("Features", "3.28.4");
  await viewer.go("/problems");
  await viewer.sees("No problems");
  await rm(folder, { recursive: true });
});

scenario("several build trees offer a choice", async (viewer, page) => {
  await viewer.open(asFile("artifact.zip", zipSync({ "linux.zip": await readFile(sample), "old.zip": await readFile(fixture("features-3.14")) })));
  await page.getByLabel("Build tree").selectOption({ label: "artifact.zip/old.zip" });
  await viewer.sees("3.14.4");
});

scenario("a bad first file fails, and a bad later one leaves the reply open", async (viewer) => {
  assert.equal(await viewer.open(asFile("nothing.zip", [])), "failed");
  assert.match(await viewer.alert(), /nothing\.zip[^]*empty/);
  await viewer.open(sample);
  assert.equal(await viewer.open(asFile("compile_commands.json", "[]")), "ready");
  assert.match(await viewer.alert(), /not a File API reply/);
  await viewer.sees("Tidewatch");
});

scenario("?url= opens an archive without credentials, and explains each failure", { leavesSite: true }, async (viewer, page) => {
  await withFileServer(async (origin, cookies) => {
    await page.context().addCookies([{ name: "login", value: "secret", url: origin }]);
    for (const [url, message] of [
      [`${origin}/gone.zip`, /HTTP 404/],
      [`${origin}/private.zip`, /CORS/],
      ["javascript:alert(1)", /Only http and https/],
      [origin.replace("//", "//user:password@"), /credentials/],
    ]) {
      await page.goto(`${shared.site.url}?url=${encodeURIComponent(url)}`);
      assert.equal(await viewer.settled(), "failed");
      assert.match(await viewer.alert(), message);
    }
    await page.goto(`${shared.site.url}?url=${origin}/reply.zip#/targets/core`);
    await viewer.sees("TIDEWATCH_VERSION");
    assert.deepEqual(cookies, [undefined, undefined, undefined]);
  });
});

scenario("a load can be cancelled, and a second drop replaces it", { leavesSite: true }, async (viewer, page) => {
  await withFileServer(async (origin) => {
    await page.goto(`${shared.site.url}?url=${origin}/slow.zip`);
    await page.getByRole("progressbar").waitFor();
    assert.equal(await page.getAttribute("html", "data-state"), "loading");
    await page.getByRole("button", { name: "Cancel" }).click();
    await page.waitForSelector("html[data-state=empty]");

    await page.reload();
    await page.getByRole("progressbar").waitFor();
    assert.equal(await viewer.drop(fixture("features-3.20")), "ready");
    await viewer.sees("3.20.5");
    assert.equal(page.url(), shared.site.url);
  });
});

scenario("the policy stops inline scripts", { expectsFaults: true }, async (_, page) => {
  await page.evaluate(() => document.body.append(Object.assign(document.createElement("script"), { text: "window.ran = true" })));
  assert.equal(await page.evaluate(() => window.ran), undefined);
});

scenario("after a trap the page says so and restarts", { expectsFaults: true }, async (viewer, page) => {
  // A module whose start function is `unreachable`.
  const trap = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 8, 1, 0, 10, 5, 1, 3, 0, 0, 11];
  await page.evaluate((bytes) => setTimeout(WebAssembly.instantiate, 0, new Uint8Array(bytes)), trap);
  assert.match(await viewer.alert(), /has stopped/);
  await page.getByRole("button", { name: "Restart" }).click();
  await page.waitForSelector("html[data-state=empty]");
});

scenario("the pack script can be downloaded", async (_, page) => {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "pack-reply.cmake" }).click()]);
  assert.match(await readFile(await download.path(), "utf8"), /BUILD_DIR/);
});
