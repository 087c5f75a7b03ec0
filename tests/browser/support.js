// A server for each test, a page that must log no error, and the command line.
// `KENNING` names the binary. With `SHOTS=FOLDER`, each state is also pictured, in light and in dark.

/** @import { Page } from "@playwright/test" */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { test as base, expect } from "@playwright/test";

const KENNING = process.env.KENNING ?? "../../target/release/kenning";

/** @param {string} words @param {string} [input] */
export const kenning = (words, input) => execFileSync(KENNING, words.split(" "), { input, encoding: "utf8" });

class Server {
  /** @param {string[]} flags */
  async start(...flags) {
    this.child = spawn(KENNING, ["serve", "--port", this.url?.port ?? "0", ...flags]);
    const [line] = await once(createInterface(this.child.stdout), "line");
    this.url = new URL(line);
    this.url.hostname = "127.0.0.1";
  }

  async stop() {
    if (this.child.kill()) await once(this.child, "exit");
  }
}

class User {
  /** What the console may hold. @type {RegExp | undefined} */
  expected;

  /** @param {Page} page @param {Server} server */
  constructor(page, server) {
    this.page = page;
    this.server = server;
  }

  async settle() {
    await expect(this.page.locator('[aria-busy="true"]')).toHaveCount(0);
  }

  /** @param {string} path */
  async visit(path) {
    await this.page.goto(this.server.url + path);
    await this.settle();
  }

  async reload() {
    await this.page.reload();
    await this.settle();
  }

  /** @param {string | RegExp} name @param {string | RegExp} [group] */
  button(name, group) {
    const within = group ? this.page.getByRole("group", { name: group }) : this.page;
    return within.getByRole("button", { name, exact: true });
  }

  /** @param {import("@playwright/test").Locator} control */
  async touch(control) {
    await (test.info().project.use.hasTouch ? control.tap() : control.click());
  }

  /** @param {string | RegExp} name @param {string | RegExp} [group] */
  async tap(name, group) {
    await this.touch(this.button(name, group).first());
    await this.settle();
  }

  /** @param {string} name @param {Buffer} buffer */
  async open(name, buffer) {
    await this.page.locator("input[type=file]").setInputFiles({ name, buffer, mimeType: "text/plain" });
    await expect(this.page).toHaveURL(/#./);
    await this.settle();
  }

  async download() {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.tap("Download")]);
    return (await (await file.createReadStream()).toArray()).join("");
  }

  /** A state must fit the width of the screen. @param {string} name */
  async look(name) {
    const { project } = test.info();
    expect(await this.page.evaluate(() => document.documentElement.scrollWidth), name).toBe(project.use.viewport.width);
    for (const colorScheme of process.env.SHOTS ? ["dark", "light"] : []) {
      await this.page.emulateMedia({ colorScheme });
      await this.page.screenshot({ path: `${process.env.SHOTS}/${project.name}-${name}-${colorScheme}.png` });
    }
  }
}

export const test = base.extend({
  user: async ({ page }, use) => {
    const [server, errors] = [new Server(), []];
    await server.start();
    const user = new User(page, server);
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.stack));
    await use(user);
    await server.stop();
    expect(errors.filter((error) => !user.expected?.test(error))).toEqual([]);
  },
});
