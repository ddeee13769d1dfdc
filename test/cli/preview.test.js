import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, get } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../dist/render/print/browser.js";
import { COMMAND } from "../support/project.js";
import { MELANOMA, SPEC, trial } from "../support/trial.js";

async function preview(port = 0) {
  const folder = trial();
  const child = spawn(process.execPath, [COMMAND, "preview", "trial.yaml", "--port", String(port)], {
    cwd: folder.folder,
  });
  onTestFinished(() => child.kill());
  const [line] = await once(child.stdout, "data");
  return { ...folder, url: new URL(/http:\S+/.exec(line)[0]) };
}

test("the page follows the spec and the data, keeps its place, and shows a mistake over the last good report", async () => {
  const folder = await preview();
  const browser = await launchBrowser(folder.url.hostname);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(folder.url.href);
  const shows = (text) => page.waitForFunction((wanted) => document.body.textContent.includes(wanted), {}, text);
  await page.evaluate(() => scrollTo(0, 900));

  folder.write("trial.yaml", SPEC.replace("The ratio", "Our ratio"));
  await shows("Our ratio");
  expect(await page.evaluate(() => scrollY)).toBe(900);

  folder.write("trial.yaml", SPEC.replace("by: sex", "by: <b>sx"));
  await shows('no column "<b>sx"');
  expect(await page.$eval("main", (main) => main.textContent)).toContain("Our ratio");

  folder.write("trial.yaml", SPEC);
  await shows("The ratio was");
  folder.write("melanoma.csv", `${MELANOMA}99,1,1,50,1970,1,1\n`);
  await shows("206 rows");
  expect(await page.$("#mistake")).toBeNull();
});

test("it moves off a busy port, serves no other file, and refuses a foreign Host", async () => {
  const busy = createServer().listen(0, "127.0.0.1");
  await once(busy, "listening");
  onTestFinished(() => busy.close());
  const { url } = await preview(busy.address().port);
  expect(url.hostname).toBe("127.0.0.1");
  expect(Number(url.port)).toBeGreaterThan(busy.address().port);
  const status = async (path, host = url.host) => {
    const [response] = await once(
      get({ host: url.hostname, port: url.port, path, headers: { host }, agent: false }),
      "response",
    );
    return response.resume().statusCode;
  };
  expect([
    await status("/"),
    await status("/melanoma.csv"),
    await status("/../trial.yaml"),
    await status("/", "example.org"),
  ]).toEqual([200, 404, 404, 403]);
});
