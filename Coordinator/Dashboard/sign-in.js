// @ts-check
// The coordinator sends this page in place of any other that lacks a session. It imports nothing, since only the few
// files that it needs are served without one.

const field = /** @type {HTMLInputElement} */ (document.getElementById("token"));
const problem = /** @type {HTMLElement} */ (document.getElementById("problem"));

function enter() {
  location.replace(location.origin + location.pathname + location.search);
}

/** @param {string} message */
function refuse(message) {
  problem.textContent = message;
  field.setAttribute("aria-invalid", "true");
  field.select();
}

field.form?.addEventListener("submit", async (event) => {
  event.preventDefault();

  // A header holds bytes, and a token may hold any letter.
  const token = String.fromCharCode(...new TextEncoder().encode(field.value.trim()));
  try {
    const response = await fetch("/api/session", { method: "POST", headers: { Authorization: `Bearer ${token}` } });
    if (response.ok) {
      enter();
    } else {
      refuse(response.status === 401 ? "That is not this farm's token." : `The farm answered ${response.status}.`);
    }
  } catch {
    refuse("The coordinator cannot be reached.");
  }
});

// A link from another site arrives without the cookie, even where the browser holds one.
fetch("/api/session").then((response) => response.ok && enter(), () => {});

export {};
