// Loading, beside unzipping and parsing in plain JavaScript; then response times, memory and size.

import { mkdirSync, readdirSync, readFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { launchChromium } from "../scripts/lib/chromium.js";
import { root, serveSite } from "../scripts/lib/site.js";
import { multiplied, withChangedFlag, withSecondConfiguration } from "./enlarge.js";
import { baseline, drop, respond, wasmMemory } from "./in-page.js";
import { corpusFile, freshViewer, go, holding, median, open, printMachine, printTable } from "./support.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {(string | number)[][]} Table */

const VIEWS = [
  ...["targets", "targets/hpx_core", "targets/future_test", "install", "backtraces", "backtraces?file=CMakeLists.txt"],
  ...["graph", "graph/hpx_core", "why/future_test/hpx_config", "impact/hpx_config", "defines/NDEBUG"],
  ...["checks", "search", "cache", "files", "", "graph?show=all", "compare"],
];
const TYPED = { targets: "future_test", search: "define:hpx have", install: "libhpx", graph: "future", backtraces: "cmake" };
const SWITCHED_IN = ["targets", "targets/hpx_core", "install", "graph"];
// The viewer makes its indexes while the user looks at the first view.
const IDLE_TIME = 3000;
const [site, browser] = [await serveSite(), await launchChromium()];
const folder = join(root, "target/bench");
mkdirSync(folder, { recursive: true });

/**
 * @param {string} name
 * @param {(to: string) => string} make
 * @returns {string}
 */
function generated(name, make) {
  const path = join(folder, `${name}.zip`);
  return existsSync(path) ? path : make(path);
}

/**
 * @param {string} archive
 * @param {{watchesStalls?: boolean, hash?: string}} [options]
 * @returns {Promise<{partial: number, ready: number, stall: number, memory: number}>}
 */
async function loadInViewer(archive, { watchesStalls = false, hash = "" } = {}) {
  const page = await freshViewer(browser, site.url + hash);
  const input = await holding(page, archive);
  const times = await input.evaluate(drop, watchesStalls);
  if (await page.locator("nav .count.bad").count()) throw new Error(`${archive} opens with problems`);
  const memory = await page.evaluate(wasmMemory);
  await page.close();
  return { ...times, memory };
}

/**
 * @param {string} archive
 * @returns {Promise<number>}
 */
async function loadInBaseline(archive) {
  const page = await browser.newPage();
  await page.addScriptTag({ path: join(root, "node_modules/fflate/umd/index.js") });
  const input = await holding(page, archive);
  const time = await input.evaluate(baseline);
  await page.close();
  return time;
}

/**
 * @param {Record<string, string>} inputs
 * @returns {Promise<void>}
 */
async function loading(inputs) {
  /** @type {Table} */
  const table = [["Input", "Baseline, ms", "Ready", "Target list", "Longest stall, ms", "Wasm memory, MB"]];
  for (const [name, archive] of Object.entries(inputs)) {
    /** @type {Record<string, number>[]} */
    const runs = [];
    while (runs.length < (name.includes("×") ? 3 : 7)) {
      const theirs = await loadInBaseline(archive);
      const { ready, memory } = await loadInViewer(archive);
      const { partial, stall } = await loadInViewer(archive, { watchesStalls: true, hash: "#/targets" });
      runs.push({ theirs, ready, partial, stall, memory });
    }
    /** @type {(measure: string) => number} */
    const of = (measure) => median(runs.map((run) => run[measure]));
    const times = ["ready", "partial"].map((measure) => `${of(measure).toFixed(0)} ms, ${(of(measure) / of("theirs")).toFixed(2)}×`);
    table.push([name, of("theirs").toFixed(0), ...times, of("stall").toFixed(0), of("memory").toFixed(1)]);
  }
  printTable("Loading, each time in a new page", table);
}

/**
 * @param {string} archive
 * @returns {Promise<Map<string, number>>}
 */
async function responseTimes(archive) {
  const [page, times] = [await freshViewer(browser, site.url), new Map()];
  await open(page, archive);
  await page.waitForTimeout(IDLE_TIME);
  /** @type {(step: Parameters<typeof respond>[0]) => Promise<number>} */
  const time = async (step) => {
    const taken = await page.evaluate(respond, step);
    await page.waitForSelector("[aria-busy]", { state: "detached" });
    return taken;
  };
  for (const view of VIEWS) times.set(`First visit to \`#/${view}\``, await time({ hash: `/${view}` }));
  for (const [view, text] of Object.entries(TYPED)) {
    await time({ hash: `/${view}` });
    const keys = [];
    for (let end = 1; end <= text.length; end++) keys.push(await time({ control: "main .filter", value: text.slice(0, end) }));
    times.set(`Slowest keystroke in \`#/${view}\``, Math.max(...keys));
  }
  for (const view of SWITCHED_IN) {
    await time({ hash: `/${view}` });
    times.set(`Configuration switch in \`#/${view}\``, await time({ control: "#configuration", value: "Second" }));
    await page.waitForTimeout(IDLE_TIME);
  }
  await page.close();
  return times;
}

/**
 * @param {Record<string, string>} inputs
 * @returns {Promise<void>}
 */
async function responding(inputs) {
  /** @type {Map<string, number>[][]} */
  const columns = [];
  for (const [name, archive] of Object.entries(inputs)) {
    const doubled = generated(`${name} twice`, (to) => withSecondConfiguration(archive, to));
    const runs = [];
    while (runs.length < (name.includes("×") ? 3 : 5)) runs.push(await responseTimes(doubled));
    columns.push(runs);
  }
  const rows = [...columns[0][0].keys()].map((step) => [step, ...columns.map((runs) => median(runs.map((run) => run.get(step) ?? NaN)).toFixed(0))]);
  printTable("From an action to the painted frame, ms", [["Action", ...Object.keys(inputs)], ...rows]);
}

/**
 * The time of the page's own process, from before it is opened, so that compiling the wasm counts.
 * @returns {Promise<number>}
 */
async function idleSeconds() {
  const session = await browser.newBrowserCDPSession();
  const renderers = async () => (await session.send("SystemInfo.getProcessInfo")).processInfo.filter(({ type }) => type === "renderer");
  const runs = [];
  while (runs.length < 3) {
    const page = await browser.newPage();
    await page.waitForTimeout(1000);
    const before = new Map((await renderers()).map(({ id, cpuTime }) => [id, cpuTime]));
    await page.goto(site.url);
    await page.waitForTimeout(5000);
    runs.push(Math.max(...(await renderers()).map(({ id, cpuTime }) => cpuTime - (before.get(id) ?? 0))));
    await page.close();
  }
  return median(runs);
}

/**
 * @param {string} hpx
 * @returns {Promise<void>}
 */
async function theRest(hpx) {
  const page = await freshViewer(browser, site.url);
  const input = await holding(page, hpx);
  const [memory, comparisons] = /** @type {[string[], number[]]} */ ([[], []]);
  while (memory.length < 20) {
    await input.evaluate(drop, false);
    memory.push((await page.evaluate(wasmMemory)).toFixed(1));
  }
  while (comparisons.length < 5) {
    await go(page, "/");
    await page.getByLabel("Compare with", { exact: true }).setInputFiles(generated("changed", (to) => withChangedFlag(hpx, to)));
    await page.getByText("-Wshadow").first().waitFor();
    comparisons.push(await page.evaluate(() => performance.getEntriesByName("compare", "measure")[0].duration));
  }
  await page.close();
  const files = readdirSync(join(root, "dist"));
  const size = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(root, "dist", file))).length, 0);
  printTable("Memory, comparison and size", [
    ["Measure", "Result"],
    ["Wasm memory after opening hpx 1, 2, 5, 10 and 20 times, MB", [1, 2, 5, 10, 20].map((times) => memory[times - 1]).join(", ")],
    ["Comparing hpx with a changed copy, ms", `${median(comparisons).toFixed(0)} (the first time ${comparisons[0].toFixed(0)})`],
    ["All that a first visit requests, gzipped, KB", (size / 1000).toFixed(0)],
    ["CPU time of the idle page in its first five seconds, s", (await idleSeconds()).toFixed(2)],
  ]);
}

const hpx = corpusFile("hpx");
const tenfold = generated("hpx × 10", (to) => multiplied(hpx, to, 10));
printMachine(browser);
await loading({ hpx, vtk: corpusFile("vtk"), "hpx × 10": tenfold });
await responding({ hpx, "hpx × 10": tenfold });
await theRest(hpx);
await browser.close();
site.close();
