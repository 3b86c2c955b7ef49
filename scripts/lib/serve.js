import { serveSite } from "./site.js";

const port = Number(process.argv[2]);
try {
  const { url } = await serveSite({ port });
  console.log(`The viewer is at ${url} (Ctrl-C stops it)`);
} catch (error) {
  console.error(`Could not listen on port ${process.argv[2]} (${error}). Try: scripts/serve 8081`);
  process.exitCode = 1;
}
