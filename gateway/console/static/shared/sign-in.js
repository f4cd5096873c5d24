import { api } from "./api.js";

const form = document.querySelector("form");
form.onsubmit = async (event) => {
  event.preventDefault();
  try {
    await api.post("session", { token: form.elements.token.value });
    const address = new URL(location.pathname + location.search, location.origin);
    address.searchParams.delete("token");
    location.replace(address);
  } catch (error) {
    form.querySelector("[role=alert]").textContent = error.message;
  }
};
