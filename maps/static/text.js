"use strict";
// Elements and wording. Strings become text nodes, so users' text is never parsed as HTML.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

const formatNumber = new Intl.NumberFormat("en").format;

function formatCount(count, one, many) {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

// Only all is 100%, and only nothing is 0%.
function formatShare(share) {
  if (share > 0 && share < 0.01) return "<1%";
  return `${Math.min(Math.round(share * 100), share < 1 ? 99 : 100)}%`;
}

function formatMinutes(minutes) {
  const whole = Math.round(minutes);
  if (whole < 60) return `${whole} min`;
  const hours = `${formatNumber(Math.floor(whole / 60))} h`;
  return whole % 60 ? `${hours} ${whole % 60} min` : hours;
}
