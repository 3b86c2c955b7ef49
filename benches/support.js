import { existsSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";

/** @typedef {import("playwright-core").Page} Page */

/**
 * @param {string} name
 * @returns {string}
 */
export function corpusFile(name) {
  const path = join(process.env.CORPUS_DIR ?? "", "projects", `${name}.zip`);
  if (!existsSync(path)) throw new Error(`${path} is missing. Set CORPUS_DIR to a folder with projects/${name}.zip.`);
  return path;
}

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * @param {string} title
 * @param {(string | number)[][]} rows The first is the header.
 * @returns {void}
 */
export function printTable(title, [header, ...rows]) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

/**
 * @param {import("playwright-core").Browser} browser
 * @returns {void}
 */
export function printMachine(browser) {
  console.log(`Chromium ${browser.version()}, ${cpus().length} × ${cpus()[0].model}`);
}

/**
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 * @returns {Promise<Page>}
 */
export async function freshViewer(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, serviceWorkers: "block" });
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await page.waitForSelector("html[data-state=empty]");
  return page;
}

/**
 * @param {Page} page
 * @param {string} archive
 * @returns {Promise<void>}
 */
export async function open(page, archive) {
  await page.getByLabel("Open files").setInputFiles(archive);
  await page.waitForSelector("html[data-state=ready]");
}

/**
 * @param {Page} page
 * @param {string} hash
 * @returns {Promise<void>}
 */
export function go(page, hash) {
  return page.evaluate(async (hash) => {
    location.hash = hash;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  }, hash);
}

/**
 * A file input of the benchmark's own, so that both sides start from a file on disk. It waits for the page to settle.
 * @param {Page} page
 * @param {string} file
 * @returns {Promise<import("playwright-core").ElementHandle<HTMLInputElement>>}
 */
export async function holding(page, file) {
  const input = await page.evaluateHandle(() => document.head.appendChild(Object.assign(document.createElement("input"), { type: "file" })));
  await input.setInputFiles(file);
  await page.waitForTimeout(500);
  return input;
}

/** @returns {string} */
export function newestCMake() {
  const releases = process.env.CMAKE_RELEASES ?? "";
  return join(releases, readdirSync(releases).find((name) => name.startsWith("cmake-4.5.")) ?? "", "cmake/data/bin/cmake");
}
