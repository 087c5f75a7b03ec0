// A server for each test, a page that must log no error, and the command line.
// `KENNING` names the binary. With `SHOTS=FOLDER`, each state is also pictured, in light and in dark.

/** @import { Locator, Page } from "@playwright/test" */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test as base, expect } from "@playwright/test";

const KENNING = process.env.KENNING ?? "../../target/release/kenning";

/** @param {string} words @param {string} [input] */
export const kenning = (words, input) => execFileSync(KENNING, words.split(" "), { input, encoding: "utf8" });

/** @param {number | string} number */
export const card = (number) => new RegExp(`^Card ${number}(,|$)`);

/** Enters who asks in Clue, and for which cards. @param {User} user @param {string} asker @param {string[]} cards */
export async function question(user, asker, cards) {
  await user.tap(new RegExp(`^${asker}`), /^Who (asks|accuses)/);
  for (const name of cards) await user.tap(name);
}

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
  #last = { x: 0, y: 0, time: 0 };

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

  /** The centre of a control, once it is in view. @param {Locator} control */
  async #centre(control) {
    await expect(control).toBeEnabled();
    let box;
    // The control may be drawn again meanwhile.
    await expect(async () => {
      await control.scrollIntoViewIfNeeded();
      box = await control.boundingBox();
      expect(box).not.toBeNull();
    }).toPass();
    return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  }

  /** A tap that is meant as a new one. Near the last, it waits so as not to be half of a double tap. @param {Locator} control */
  async touch(control) {
    const [{ x, y }, last] = [await this.#centre(control), this.#last];
    if (Math.hypot(x - last.x, y - last.y) < 80)
      await this.page.waitForTimeout(Math.max(0, last.time + 450 - Date.now()));
    await (test.info().project.use.hasTouch ? control.tap() : control.click());
    this.#last = { x, y, time: Date.now() };
  }

  /** Taps twice on one spot of the screen, whatever is there the second time. @param {string | RegExp} name @param {string | RegExp} [group] */
  async doubleTap(name, group) {
    const { page } = this;
    const { x, y } = await this.#centre(this.button(name, group).first());
    const tap = () => (test.info().project.use.hasTouch ? page.touchscreen.tap(x, y) : page.mouse.click(x, y));
    await page.waitForTimeout(450);
    await Promise.all([tap(), page.waitForTimeout(200).then(tap)]);
    this.#last = { x, y, time: Date.now() };
    await this.settle();
  }

  /** Presses Tab until the control has the focus. @param {Locator} control */
  async tabTo(control) {
    for (let presses = 0; presses < 80; presses++) {
      await this.page.keyboard.press("Tab");
      if (await control.evaluate((element) => element === document.activeElement)) return;
    }
    throw new Error(`Tab never reaches ${control}`);
  }

  /** A phone shows one pane of the notebook at a time. @param {string} tab */
  async pane(tab) {
    if (await this.button(tab).isVisible()) await this.tap(tab);
  }

  /** The text that is stored for the open game. */
  stored() {
    return this.page.evaluate(() => {
      const key = Object.keys(localStorage).find((key) => key.endsWith(`/${location.hash.slice(1)}`));
      return JSON.parse(localStorage[key]).text;
    });
  }

  /** @param {string | RegExp} name @param {string | RegExp} [group] */
  async tap(name, group) {
    await this.touch(this.button(name, group).first());
    await this.settle();
  }

  /** @param {string} name @param {Buffer | string} content */
  async offer(name, content) {
    const buffer = Buffer.from(content);
    await this.page.locator("input[type=file]").setInputFiles({ name, buffer, mimeType: "text/plain" });
  }

  /** Opens a file on the page for its extension. @param {string} name @param {Buffer | string} content */
  async open(name, content) {
    await this.visit(name.split(".").at(-1));
    await this.offer(name, content);
    await expect(this.page).toHaveURL(/#./);
    await this.settle();
  }

  async download(name = "Download") {
    const folder = test.info().project.use.launchOptions.downloadsPath;
    if (folder) {
      mkdirSync(folder, { recursive: true });
      const files = () => readdirSync(folder).map((file) => join(folder, file));
      for (const file of files()) rmSync(file);
      await this.tap(name);
      await expect.poll(() => files().map((file) => statSync(file).size > 0)).toEqual([true]);
      return readFileSync(files()[0], "utf8");
    }
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.tap(name)]);
    return (await (await file.createReadStream()).toArray()).join("");
  }

  /** A state must fit the width of the screen, and not be worded for the command line. @param {string} name */
  async look(name) {
    const { project } = test.info();
    expect(await this.page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(
      project.use.viewport.width,
    );
    const words = await this.page.evaluate(() =>
      [...document.querySelectorAll("p, li, h2, h3, strong")].map((element) => element.textContent).join("\n"),
    );
    expect(words, name).not.toMatch(/`|<stdin>|=\?|(^|[ “])-(D|-[a-z])/);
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
