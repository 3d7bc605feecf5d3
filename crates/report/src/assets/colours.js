// Colours, chosen so that colour-blind readers can tell them apart.

const INK = "#1a1a1a";
const WINNING = "#a6cee8";
const LOSING = "#eeeeee";
const GOAL = "#8fd9b6";
const UNSAFE = "#6b6b6b";
const INACTIVE = "#ffffff";
const INITIAL = "#7b3294";
const TARGETS = ["#b2182b", "#00694d", "#c51b7d", "#8c6d1f", "#0050a0"];
const FINDINGS = ["#e8956a", "#fbe0a6", "#c9aed6", "#a3cf9f", "#d98aa8", "#b5a66b"];
const BANDS = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00"];

const DIVERGING = ["#3b7fb8", "#a6cee8", "#fffbd9", "#fbc17c", "#e0683f"];
const PROGRESS = ["#fdf6b2", "#b5e0a8", "#5fc0bd", "#3e8fc1", "#5560aa"];

const inTurn = (colours, index) => colours[index % colours.length];
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** The colour at a share, from 0 to 1, of the way along evenly spaced stops. */
function blend(stops, share) {
  const place = share * (stops.length - 1);
  const index = Math.min(Math.trunc(place), stops.length - 2);
  const [from, to] = [channels(stops[index]), channels(stops[index + 1])];
  const mixed = from.map((level, c) => Math.round(level + (to[c] - level) * (place - index)));
  return "#" + mixed.map((level) => level.toString(16).padStart(2, "0")).join("");
}

/** A function from a value to its colour. The values nearest to zero are the palest. */
function signedColours(lo, hi) {
  const palest = Math.min(Math.max(0, lo), hi);
  const reach = Math.max(palest - lo, hi - palest) || 1;
  return (value) => blend(DIVERGING, 0.5 + (value - palest) / (2 * reach));
}
