// The drawer of settings. Each control shows what the engine has, whoever changed it.

import { bind, configure, control, request, upload } from "../core/api.js";
import {
  $,
  element,
  fillSelect,
  pickFile,
  setAttribute,
  setNumber,
  setText,
} from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { language, number, t } from "../core/language.js";
import { startRange } from "./range.js";

const SA_TUNINGS = ["swara", "shruti"];
let devices = [];

export function showSettings(shown) {
  $("settings").hidden = !shown;
  setAttribute($("open-settings"), "aria-expanded", shown);
  $(shown ? "close-settings" : "open-settings").focus();
  if (shown) scanDevices({ quietly: true });
}

/** The common makams come first. One that rests on few scores says on how many. */
export function fillMakams(select, chosen = select.value, none = t("by_ear")) {
  const { makams, rarer_makams, few_scores } = state.options;
  const listed = `${language} ${makams.length} ${none}`;
  if (select.dataset.listed !== listed) {
    select.dataset.listed = listed;
    const option = ([slug, name]) => {
      const count = few_scores[slug];
      const key = count === 1 ? "from_one_score" : "from_few_scores";
      return new Option(count ? t(key, { name, count }) : name, slug);
    };
    const group = (key, rarer) => {
      const members = makams.filter(([slug]) => rarer_makams.includes(slug) === rarer);
      return element("optgroup", { label: t(key) }, ...members.map(option));
    };
    const groups = [group("common_makams", false), group("rarer_makams", true)];
    select.replaceChildren(...(none ? [new Option(none, "")] : []), ...groups);
  }
  select.value = chosen ?? "";
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

function show({ options, settings }) {
  fillMakams($("makam-lock"), settings.makam);
  const ahenk = settings.ahenk_chosen ? settings.ahenk : null;
  fillSelect($("ahenk-choice"), [["", t("by_ear")], ...options.ahenks], ahenk);
  const described = (name) => [name, `${name}: ${t(`method_${name}`)}`];
  fillSelect($("method"), options.methods.map(described), settings.method);

  const tunings = new Map(options.tunings);
  for (const slug of tunings.keys()) {
    const key = `tuning_${slug}`;
    if (t(key) !== key) tunings.set(slug, t(key));
  }
  if (!tunings.has(settings.tuning)) tunings.set(settings.tuning, settings.tuning_name);
  fillSelect($("tuning"), [...tunings], settings.tuning);
  $("a4-field").hidden = settings.a4_hz === null;
  setNumber($("a4"), settings.a4_hz);

  const tonic = SA_TUNINGS.includes(settings.tuning) ? "sa_hz" : "karar_hz";
  setText($("tonic-label"), t(tonic));
  $("tonic-lock").placeholder = t("by_ear");
  setNumber($("tonic-lock"), settings.tonic_hz);
  setNumber($("fmin"), settings.fmin_hz);
  setNumber($("fmax"), settings.fmax_hz);
  $("theory-only").checked = settings.theory_only;
  setText($("upload-limit"), t("upload_limit", { mb: number(options.max_upload_bytes / 1e6) }));
  showDevices();
}

async function scanDevices({ quietly = false } = {}) {
  devices = (await request("GET", "/api/devices", undefined, { quietly })) ?? [];
  showDevices();
}

function showDevices() {
  const { kind, name } = state.now.source;
  const used = devices.find((device) => kind === "microphone" && device.name === name);
  const prompt = used ? [] : [["", t(devices.length ? "choose_device" : "no_devices")]];
  fillSelect(
    $("device"),
    [...prompt, ...devices.map(({ name }) => [name, name])],
    used?.name ?? "",
  );
  const channels = Array.from({ length: used?.channels ?? 0 }, (_, i) => [i + 1, number(i + 1)]);
  fillSelect($("channel"), [["", t("any_channel")], ...channels]);
  $("channel").disabled = !used;
}

export function startSettings() {
  setAttribute($("open-settings"), "aria-expanded", false);
  $("open-settings").addEventListener("click", () => showSettings($("settings").hidden));
  $("close-settings").addEventListener("click", () => showSettings(false));

  bind("makam-lock", ({ value }) => configure({ makam: value || null }));
  bind("tonic-lock", ({ value }) => configure({ tonic_hz: value.trim() || null }));
  bind("ahenk-choice", ({ value }) => configure({ ahenk: value || null }));
  bind("method", ({ value }) => configure({ method: value }));
  bind("fmin", ({ value }) => configure({ fmin_hz: value }));
  bind("fmax", ({ value }) => configure({ fmax_hz: value }));
  bind("theory-only", ({ checked }) => configure({ theory_only: checked }));
  for (const id of ["tuning", "a4"]) {
    bind(id, () => configure({ tuning: $("tuning").value, a4_hz: $("a4").value.trim() || 440 }));
  }
  pickFile($("use-scala"), $("scala"), (file) => upload("/api/scala", file));

  bind("device", ({ value }) => control("microphone", { device: value || null }));
  bind("channel", ({ value }) =>
    control("microphone", { device: $("device").value, channel: Number(value) || null }),
  );
  $("rescan").addEventListener("click", () => scanDevices());

  startRange();
  on("grid settings", ({ grid, settings }) =>
    setText($("makam-caveat"), (settings.makam && grid.caveat?.[language]) || ""),
  );
  on("options settings", show);
  let source;
  on(
    "now",
    ({
      now: {
        source: { kind, name },
      },
    }) => {
      if (source === kind + name) return;
      source = kind + name;
      $("channel").value = "";
      showDevices();
    },
  );
}
