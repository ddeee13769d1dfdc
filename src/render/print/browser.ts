import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, join } from "node:path";
import type { Browser } from "puppeteer-core";
import { bundledChromium } from "./bundled.js";

/** No browser could start, or it could not print. The message says what to do. */
export class BrowserError extends Error {
  override name = "BrowserError";
}

interface Candidate {
  path: string;
  /** Whether it is the headless shell, which takes other flags than a full browser. */
  shell?: boolean;
  env?: Record<string, string>;
}

const FLAGS = [
  "--disable-gpu",
  "--disable-component-update",
  "--disable-domain-reliability",
  "--no-pings",
  // Without hinting and with one language, text is laid out alike on every machine.
  "--font-render-hinting=none",
  "--lang=en-US",
];

const COMMANDS = ["google-chrome-stable", "google-chrome", "chromium", "chromium-browser", "microsoft-edge"];
const MAC_APPS = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Google/Chrome/Application/chrome.exe",
  "Chromium/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

/**
 * Starts RISKSET_BROWSER if that is set. Otherwise the first that starts of the installed browsers and the bundled.
 * It can reach no host but `reachable`.
 */
export async function launchBrowser(reachable?: string): Promise<Browser> {
  const failures: string[] = [];
  try {
    for await (const candidate of candidates()) {
      try {
        return await launch(candidate, reachable);
      } catch (error) {
        failures.push(`${candidate.path}: ${reason(error)}`);
      }
    }
  } catch (error) {
    failures.push(`The bundled Chromium: ${reason(error)}`);
  }
  throw new BrowserError(advice([...new Set(failures)]));
}

async function* candidates(): AsyncGenerator<Candidate> {
  const chosen = process.env.RISKSET_BROWSER;
  if (chosen) {
    yield { path: onPath(chosen).find(existsSync) ?? chosen, shell: /headless.shell/.test(basename(chosen)) };
    return;
  }
  for (const path of usualPlaces().filter(existsSync)) yield { path };
  const folder = await bundledChromium();
  if (!folder) return;
  const bundled = { path: join(folder, "chromium"), shell: true };
  const fonts = { FONTCONFIG_FILE: join(folder, "fonts.conf") };
  const libraries = [join(folder, "lib"), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  yield { ...bundled, env: { ...fonts, LD_LIBRARY_PATH: libraries } };
  // The bundled libraries need a recent glibc. An older system may have its own.
  yield { ...bundled, env: fonts };
}

function onPath(command: string): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return basename(command) === command ? folders.map((folder) => join(folder, command)) : [];
}

function usualPlaces(): string[] {
  if (process.platform === "darwin") {
    const folders = ["/Applications", join(homedir(), "Applications")];
    return MAC_APPS.flatMap((app) => folders.map((folder) => join(folder, `${app}.app`, "Contents", "MacOS", app)));
  }
  if (process.platform === "win32") {
    const folders = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].flatMap((name) => process.env[name] ?? []);
    return WINDOWS_PROGRAMS.flatMap((program) => folders.map((folder) => join(folder, program)));
  }
  return [...COMMANDS.flatMap((command) => onPath(command).find(existsSync) ?? []), "/opt/google/chrome/chrome"];
}

async function launch({ path, shell, env }: Candidate, reachable?: string): Promise<Browser> {
  if (!existsSync(path)) throw new Error("there is no such file");
  const { default: puppeteer } = await import("puppeteer-core");
  // Chromium refuses to start its sandbox as root.
  const unsandboxed = process.getuid?.() === 0 || process.env.RISKSET_NO_SANDBOX === "1";
  return puppeteer.launch({
    executablePath: path,
    headless: shell ? "shell" : true,
    args: [
      ...FLAGS,
      `--host-resolver-rules=MAP * ~NOTFOUND${reachable ? `, EXCLUDE ${reachable}` : ""}`,
      ...(unsandboxed ? ["--no-sandbox"] : []),
    ],
    env: { ...process.env, ...env, TZ: "UTC", LANGUAGE: "en_US", LC_ALL: "C.UTF-8" },
    // The browser ends when its pipe closes, however this process dies. So no signal needs a handler, which would
    // have to wait for a running computation.
    pipe: true,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}

export function reason(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /Target closed|EPIPE|ECONNRESET/.test(message) ? "it stopped unexpectedly" : message.trim().split("\n")[0];
}

function advice(failures: string[]): string {
  const linux = process.platform === "linux";
  const lines = [
    "No browser could start, so no PDF can be made.",
    ...failures.map((failure) => `  ${failure}`),
    "Install Chrome, Chromium or Edge, or set RISKSET_BROWSER to the path of one.",
    linux &&
      !process.env.RISKSET_BROWSER &&
      failures.length === 0 &&
      "On x64, `npm install @sparticuz/chromium@147` also brings one.",
    linux &&
      failures.length > 0 &&
      process.getuid?.() !== 0 &&
      "Where the system forbids Chromium's sandbox, as many containers do, set RISKSET_NO_SANDBOX=1.",
  ];
  return lines.filter(Boolean).join("\n");
}
