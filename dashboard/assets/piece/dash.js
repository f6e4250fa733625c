// The way from the view's scripts to Dash's callbacks.

/**
 * Gives a value to one of Dash's stores, which runs the callbacks that wait on it.
 * @param {string} id
 * @param {unknown} data
 */
export function tellDash(id, data) {
  Reflect.get(window, "dash_clientside").set_props(id, { data });
}
