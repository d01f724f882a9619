// Text from a file or a model only ever goes into textContent, so it cannot become markup.

export const $ = (id) => document.getElementById(id);
export const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

export function say(status, problem = "") {
  $("status").textContent = status;
  $("problem").textContent = problem;
  $("problem").hidden = !problem;
}
