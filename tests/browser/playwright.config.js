import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { defineConfig } from "@playwright/test";

/** The first of these programs that is on the path. @param {string[]} names */
const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

const chromium = { launchOptions: { executablePath: process.env.CHROMIUM ?? onPath("chromium") } };
// This channel drives an ordinary Firefox, through WebDriver BiDi. Playwright 1.65 and 1.66 send a command
// that Firefox ESR 153 lacks, so check this project when you raise the version.
const firefox = {
  browserName: "firefox",
  channel: "moz-firefox",
  launchOptions: {
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"),
    // The driver reports no event for a download, so the tests watch this folder.
    downloadsPath: resolve("../../target/browser/downloads"),
  },
};
const desktop = { viewport: { width: 1200, height: 780 } };

export default defineConfig({
  outputDir: "../../target/browser",
  timeout: 180_000,
  expect: { timeout: 15_000 },
  workers: 1,
  reporter: "list",
  use: { actionTimeout: 15_000, reducedMotion: "reduce" },
  projects: [
    { name: "phone", use: { ...chromium, viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true } },
    { name: "desktop", use: { ...chromium, ...desktop } },
    { name: "firefox", grep: /@main/, timeout: 480_000, use: { ...firefox, ...desktop } },
  ],
});
