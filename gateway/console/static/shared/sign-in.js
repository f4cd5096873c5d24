import { api } from "./api.js";

const form = document.querySelector("form");
form.onsubmit = async (event) => {
  event.preventDefault();
  try {
    await api.post("session", { token: form.elements.token.value });
    location.replace(location.pathname);
  } catch (error) {
    form.querySelector("[role=alert]").textContent = error.message;
  }
};
