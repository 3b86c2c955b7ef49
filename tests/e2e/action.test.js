// Runs the script of action.yml as GitHub's runner would, against a release on a local server.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";

import { listen, root } from "../../scripts/lib/site.js";

const command = process.env.CMAKE_REPLY;
const needsCommand = { skip: !command && "CMAKE_REPLY is not set" };
const script = readFileSync(join(root, "action.yml"), "utf8").split("run: |\n")[1];
const workflow = readFileSync(join(root, ".github/workflows/command.yml"), "utf8");
const builtTargets = [...workflow.matchAll(/- \{ os: .*, target: ([\w-]+)/g)].map(([, target]) => target);

/** Serves the release v1.2.3 of owner/name, with the files that the release workflow attaches. */
async function runner(context) {
  const archive = execFileSync("tar", ["-cz", "-C", dirname(command), "cmake-reply"], { maxBuffer: 1 << 28 });
  const requests = [];
  const server = await listen((request, response) => {
    const [, release, target] = request.url.match(/^\/owner\/name\/releases\/(.+)\/cmake-reply-(.+)\.tar\.gz$/) ?? [];
    requests.push(release);
    if (release === "latest/download") response.writeHead(302, { location: request.url.replace(release, "download/v1.2.3") }).end();
    else if (release === "download/v1.2.3" && builtTargets.includes(target)) response.end(archive);
    else response.writeHead(404).end();
  });
  const temporary = mkdtempSync(join(tmpdir(), "runner temp-"));
  context.after(() => {
    server.close();
    rmSync(temporary, { recursive: true });
  });
  const pathFile = join(temporary, "path");
  const env = { PATH: process.env.PATH, GITHUB_ACTION_PATH: root, GITHUB_SERVER_URL: server.origin, GITHUB_PATH: pathFile, RUNNER_TEMP: temporary };
  const run = (inputs) => promisify(execFile)("bash", ["-eo", "pipefail", "-c", script], { env: { ...env, REPOSITORY: "owner/name", ...inputs } });
  return { run, requests, pathFile };
}

for (const [name, inputs, release] of [
  ["the tag in uses", { VERSION: "", ACTION_REF: "v1.2.3" }, "download/v1.2.3"],
  ["the latest release for a branch", { VERSION: "", ACTION_REF: "main" }, "latest/download"],
  ["the version that is given", { VERSION: "v1.2.3", ACTION_REF: "v2.0.0" }, "download/v1.2.3"],
]) {
  test(`the action installs ${name}`, needsCommand, async (context) => {
    const { run, requests, pathFile } = await runner(context);
    await run(inputs);
    assert.equal(requests[0], release);
    const installed = join(readFileSync(pathFile, "utf8").trim(), "cmake-reply");
    const answer = execFileSync(installed, ["why", join(root, "assets/sample.zip"), "tidewatchd", "ringbuf"], { encoding: "utf8" });
    assert.match(answer, /Shortest path/);
  });
}

test("the action names a release that does not exist, and leaves PATH alone", needsCommand, async (context) => {
  const { run, pathFile } = await runner(context);
  await assert.rejects(run({ VERSION: "v9.9.9", ACTION_REF: "main" }), { code: 1, stderr: /has the release "v9\.9\.9"/ });
  assert.equal(existsSync(pathFile), false);
});
