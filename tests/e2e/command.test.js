// The command as `cargo install` leaves it, run outside the checkout, and held against the page.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

import { root } from "../../scripts/lib/site.js";
import { fixture, sample, scenario } from "./support.js";

const installed = process.env.CMAKE_REPLY;
const needsCommand = { skip: !installed && "CMAKE_REPLY is not set" };
const run = (...words) => spawnSync(installed, words, { cwd: tmpdir(), env: {}, encoding: "utf8" }).stdout;
const json = (...words) => JSON.parse(run(...words, "--format", "json"));

test("SARIF is valid by the schema of 2.1.0", needsCommand, () => {
  const schema = join(root, "node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json");
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(JSON.parse(readFileSync(schema, "utf8")));
  const inputs = [[fixture("mistakes-4.5")], [fixture("features-4.5-windows")], [fixture("mistakes-4.5"), "--baseline", sample]];
  const logs = inputs.map((input) => JSON.parse(run("check", ...input, "--format", "sarif")));
  for (const log of logs) assert.ok(validate(log), JSON.stringify(validate.errors));
  const [first] = logs[0].runs[0].results;
  assert.deepEqual([first.ruleId, first.level, first.locations[0].physicalLocation.region.startLine], ["install-collision", "error", 5]);
  assert.equal(validate({ ...logs[0], runs: [{ ...logs[0].runs[0], results: [{ ...first, level: "candidate" }] }] }), false);
});

scenario("the command and the page agree", needsCommand, async (viewer, page) => {
  const exported = async (hash) => {
    await viewer.go(hash);
    return JSON.parse(await viewer.download("Export JSON"));
  };
  await viewer.open(sample);
  assert.deepEqual(json("times", sample).targets, await exported("/times"));
  const origins = (await exported("/origins")).filter(({ value }) => value === "-Wall");
  assert.ok(origins.length > 1);
  assert.deepEqual(json("origin", sample, "-Wall"), origins);
  await viewer.go("/why/tidewatchd/ringbuf");
  assert.equal(json("why", sample, "tidewatchd", "ringbuf").verdict, await page.innerText(".verdict"));

  const mistakes = fixture("mistakes-4.5");
  await viewer.open(mistakes);
  const gist = ({ check, severity, summary }) => [check, severity, summary];
  assert.deepEqual(json("check", mistakes).findings.map(gist), (await exported("/checks")).map(gist));
  assert.deepEqual(await page.locator("main .level").allInnerTexts(), ["error", ...Array(5).fill("warning"), "candidate"]);

  const sides = [fixture("tidewatch-before"), fixture("tidewatch-after")];
  await viewer.open(sides);
  await viewer.sees("-Wconversion");
  assert.deepEqual(json("compare", ...sides).differences, (await exported("/compare")).differences);
});
