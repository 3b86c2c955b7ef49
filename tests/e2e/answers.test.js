// Checks the page's wording of answers. The native tests check the same answers against real CMake.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { root } from "../../scripts/lib/site.js";
import { corpus, edited, fixture, needsCMake, needsCorpus, replyOfCase, scenario } from "./support.js";

scenario("Why says whether objects reach the link", needsCMake, async (viewer) => {
  await viewer.open(replyOfCase("object-libraries"));
  for (const [pair, text] of [
    ["viaobj/leaf", "affects only the build order"],
    ["viawrap/objs", "It does not affect the link"],
    ["withobj/objs", "f.c.o is on the link line"],
    ["hides/deep", "link passed on"],
  ]) {
    await viewer.go(`/why/${pair}`);
    await viewer.sees(text);
  }
});

scenario("Why leads with the link line of an old reply", needsCorpus, async (viewer) => {
  await viewer.open(join(corpus, "wild/esp-idf.zip"));
  await viewer.go("/why/foc_knob_example.elf/__idf_main");
  await viewer.sees("foc_knob_example.elf links __idf_main", "libmain.a is on the link line", "CMakeLists.txt:9", "Shortest path: 1 hop");
});

scenario("a whole value has a page, which counts what no line explains", needsCMake, async (viewer) => {
  await viewer.open(replyOfCase("standard-overridden"));
  await viewer.go("/flags/-std%3Dc%2B%2B23");
  await viewer.sees("flag in 2 targets", "No line is known", "2 of 2 targets", "probably from CMAKE_CXX_FLAGS");
});

scenario("a source of a unity build leads to its unity source", needsCMake, async (viewer) => {
  await viewer.open(replyOfCase("compile-commands"));
  await viewer.go("/sources/u1.c");
  await viewer.sees("compiled through a unity source", "unity_0_c.c");
});

scenario("a check that could not see everything does not say none", async (viewer, page) => {
  await viewer.open(await edited(fixture("features-4.5"), (text, name) => (name.includes("target-base-") ? "{" : text)));
  await viewer.go("/checks");
  await viewer.sees("not fully checked", "1 target could not be read: base.");
  assert.equal(await page.locator(".line", { hasText: "Macros with two values" }).getByText("none", { exact: true }).count(), 0);
});

scenario("commands for Windows are quoted for the shell that they name", async (viewer, page) => {
  const onWindows = (text) => text.replaceAll("/opt/cmake/bin", "C:/cmake/bin").replace("BASE_PRIVATE", "A=$(calc)%PATH%");
  await viewer.open(await edited(fixture("features-4.5"), onWindows));
  await viewer.go("/sources/src%2Fbase.c");
  await viewer.sees("PowerShell 7.3", "'-DA=$(calc)%PATH%'");
  await page.getByRole("button", { name: "cmd", exact: true }).first().click();
  await viewer.sees("the cmd prompt", '^"-DA=$^(calc^)%^PATH%^"');
});

test("scripts/package makes its folder", () => {
  const parent = mkdtempSync(join(tmpdir(), "package-"));
  execFileSync(join(root, "scripts/package"), ["--no-build", join(parent, "not/yet")], { stdio: "pipe" });
  assert.match(readdirSync(join(parent, "not/yet")).join(), /^cmake-reply-viewer-.*\.tar\.gz$/);
  rmSync(parent, { recursive: true });
});

scenario("a check that cannot run blames CMake's version only if that is the cause", async (viewer, page) => {
  await viewer.open(fixture("features-3.28"));
  await viewer.go("/checks");
  await viewer.sees("this CMake cannot report it", "This requires CMake 4.2 or later");
  await viewer.open(fixture("features-4.5"));
  await viewer.go("/checks");
  await viewer.sees("needs more files");
  assert.doesNotMatch(await page.innerText("main"), /this CMake cannot report it/);
});
