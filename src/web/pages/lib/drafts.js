// Keeps what was typed or chosen outside a game, so that it survives a reload and the Back button. It
// lasts as long as the browser's tab.

/**
 * An object whose fields are stored whenever one of them is set.
 * @template {object} Fields
 * @param {string} name
 * @param {Fields} defaults
 * @returns {Fields}
 */
export function draft(name, defaults) {
  const [key, fields] = [`kenning/draft/${name}`, { ...defaults }];
  // If the browser refuses to store anything, the draft lasts until the page is left.
  try {
    Object.assign(fields, JSON.parse(sessionStorage.getItem(key) ?? "{}"));
  } catch {}
  return new Proxy(fields, {
    set(target, field, value) {
      Reflect.set(target, field, value);
      try {
        sessionStorage.setItem(key, JSON.stringify(target));
      } catch {}
      return true;
    },
  });
}
