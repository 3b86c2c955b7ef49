// Reading and ranking a large .ninja_deps beside `ninja -t deps`, and panning its timeline.

import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { zipSync } from "fflate";

import { launchChromium } from "../scripts/lib/chromium.js";
import { root, serveSite } from "../scripts/lib/site.js";
import { drop, panTimeline, respond, wasmMemory } from "./in-page.js";
import { freshViewer, holding, median, newestCMake, printMachine, printTable } from "./support.js";

const [TARGETS, SOURCES_EACH, READS_EACH, HEADERS, CORES] = [200, 100, 500, 8000, 32];
const source = join(root, "target/bench/ninja");
const build = join(source, "build");

/**
 * Configures a real project, so that Ninja and the viewer know every object. Nothing is compiled.
 * @returns {{object: string, file: string}[]}
 */
function configure() {
  rmSync(source, { recursive: true, force: true });
  /** @type {{object: string, file: string}[]} */
  const compiles = [];
  const lines = ["cmake_minimum_required(VERSION 3.20)", "project(Large C)"];
  for (let target = 0; target < TARGETS; target++) {
    mkdirSync(join(source, `part${target}`), { recursive: true });
    const files = Array.from({ length: SOURCES_EACH }, (_, number) => `part${target}/file${number}.c`);
    files.forEach((file) => writeFileSync(join(source, file), ""));
    compiles.push(...files.map((file) => ({ object: `CMakeFiles/part${target}.dir/${file}.o`, file: join(source, file) })));
    lines.push(`add_library(part${target} ${files.join(" ")})`);
  }
  writeFileSync(join(source, "CMakeLists.txt"), lines.join("\n"));
  mkdirSync(join(build, ".cmake/api/v1/query"), { recursive: true });
  writeFileSync(join(build, ".cmake/api/v1/query/codemodel-v2"), "");
  execFileSync(newestCMake(), ["-G", "Ninja", "-S", source, "-B", build]);
  return compiles;
}

/**
 * Writes the two files as a build would have.
 * @param {{object: string, file: string}[]} compiles
 * @returns {void}
 */
function writeRecords(compiles) {
  /** @type {(values: number[]) => Buffer} */
  const words = (values) => Buffer.from(Uint32Array.from(values).buffer);
  const [records, log, clocks] = [[Buffer.from("# ninjadeps\n"), words([4])], ["# ninja log v5\n"], Array(CORES).fill(0)];
  let paths = 0;
  /** @type {(path: string) => number} */
  const addPath = (path) => {
    const padded = Buffer.from(path.padEnd(Math.ceil(Buffer.byteLength(path) / 4) * 4 - Buffer.byteLength(path) + path.length, "\0"));
    records.push(words([padded.length + 4]), padded, words([~paths]));
    return paths++;
  };
  for (let header = 0; header < HEADERS; header++) addPath(join(source, `include/library${header % 50}/header${header}.h`));
  const steps = compiles.map(({ object, file }, number) => {
    const [output, own] = [addPath(object), addPath(file)];
    // Half of the headers are common to all, and the others differ from object to object.
    const reads = Array.from({ length: READS_EACH }, (_, read) => (read < 250 ? read : 250 + ((number * 131 + read * 29) % (HEADERS - 250))));
    records.push(words([2 ** 31 + 4 * (READS_EACH + 4), output, 1, 0, own, ...reads]));
    const start = clocks[number % CORES];
    return { object, start, end: (clocks[number % CORES] += 200 + ((number * 7919) % 5000)) };
  });
  for (const { object, start, end } of steps.sort((a, b) => a.end - b.end)) log.push(`${start}\t${end}\t0\t${object}\t${log.length}\n`);
  writeFileSync(join(build, ".ninja_deps"), Buffer.concat(records));
  writeFileSync(join(build, ".ninja_log"), log.join(""));
}

writeRecords(configure());
const names = [".ninja_deps", ".ninja_log", ...readdirSync(join(build, ".cmake/api/v1/reply")).map((name) => `.cmake/api/v1/reply/${name}`)];
const zip = join(source, "built.zip");
writeFileSync(zip, zipSync(Object.fromEntries(names.map((name) => [name, readFileSync(join(build, name))])), { level: 3 }));

const [site, browser] = [await serveSite(), await launchChromium()];
/** @type {Record<string, number>[]} */
const runs = [];
while (runs.length < 5) {
  const start = performance.now();
  execFileSync("ninja", ["-C", build, "-t", "deps"], { stdio: "ignore" });
  const theirs = performance.now() - start;
  const page = await freshViewer(browser, `${site.url}#/headers`);
  const { ready } = await (await holding(page, zip)).evaluate(drop, false);
  await page.getByText("20,000 compiles read 8,000 headers").waitFor();
  const memory = await page.evaluate(wasmMemory);
  const timeline = (await page.evaluate(respond, { hash: "/times?tab=timeline" })).complete;
  runs.push({ theirs, ready, memory, timeline, ...(await page.evaluate(panTimeline)) });
  await page.close();
}
/** @type {(measure: string) => number} */
const of = (measure) => median(runs.map((run) => run[measure]));
printMachine(browser);
printTable("20,000 objects of 500 headers each, each time in a new page", [
  ["Measure", "Result"],
  ["`ninja -t deps`, ms", of("theirs").toFixed(0)],
  ["From the drop to the ranked headers, ms", `${of("ready").toFixed(0)}, ${(of("ready") / of("theirs")).toFixed(2)}×`],
  ["`.ninja_deps`; wasm memory, MB", `${(statSync(join(build, ".ninja_deps")).size / 1e6).toFixed(1)}; ${of("memory").toFixed(1)}`],
  ["First visit to the timeline, ms", of("timeline").toFixed(0)],
  ["A frame while panning it: median; slowest, ms", `${of("frame").toFixed(1)}; ${of("slowestFrame").toFixed(1)}`],
]);
await browser.close();
site.close();
