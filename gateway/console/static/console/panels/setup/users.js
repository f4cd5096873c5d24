// Who may sign in, and the link or code that lets them.
import { api, route } from "../../../shared/api.js";
import { h, named, render } from "../../../shared/dom.js";
import { icon } from "../../../shared/icons.js";
import { choice, dialog, field } from "../../../shared/widgets.js";
import { t } from "../../../shared/words.js";
import { me, nameOf, places, vehicles } from "../../data.js";
import { Cell, Source } from "../../live.js";
import { Paging } from "../../parts.js";
import { addButton, addresses, askFirst, copyable, loopbackAdvice, qrCode } from "./handover.js";

const ROLES = ["field", "viewer", "coordinator"];

const users = new Source([], () => api.list("users"));

export function showUsers(root, { watch }) {
  const [paging, search, list] = [new Paging(), new Cell(""), h(".stack")];
  const oninput = (event) => search.set(event.currentTarget.value.trim().toLowerCase());
  const finder = h("input", { type: "search", "aria-label": t("setup.findUser"), placeholder: t("setup.findUser"), oninput });
  root.append(h(".row.finder", finder, addButton(t("setup.addUser"), add, watch)), list);
  watch([users, search, paging, addresses], (all, words) => {
    const found = all.filter((user) => user.name.toLowerCase().includes(words));
    render(list, loopbackAdvice(), found.length ? h("ul.list", paging.cut(found).map(row)) : h("p.empty", t("setup.noMatch")), paging.more(found));
  });
  users.refresh();
}

// A new token would end one's own session before the link could be saved, so one's own row has no buttons.
function row(user) {
  const isMe = user.name === me.name;
  return h(
    "li.stack.tight",
    { key: user.name },
    h(
      ".row.spread",
      h("span", h("strong", named(user.name)), isMe && h("span.muted", " ", t("setup.you"))),
      h("span.badge", { class: user.revoked && "bad" }, t(user.revoked ? "setup.revoked" : `setup.role.${user.role}`)),
    ),
    user.vehicle && h("p.row", icon("truck"), named(nameOf(vehicles, user.vehicle))),
    user.place && h("p.row", icon("place"), named(nameOf(places, user.place))),
    !isMe &&
      h(
        ".row.wrap.row-actions",
        h("button.quiet", { onclick: () => change(user) }, t("setup.change")),
        h("button.quiet", { onclick: () => renew(user) }, t("setup.newToken")),
        !user.revoked && h("button.quiet", { onclick: () => revoke(user) }, t("setup.revoke")),
      ),
  );
}

function postingFields(user = { role: "field" }) {
  function pick(name, table) {
    const ids = [...new Set([...table.value.keys(), user[name]])].filter(Boolean);
    return choice(t(`setup.${name}`), { name, value: user[name] ?? "" }, [["", t("setup.none")], ...ids.map((id) => [id, nameOf(table, id)])]);
  }
  const help = h("p.muted.small");
  const person = field(t("people.person"), { name: "person", value: user.person ?? "", placeholder: t("people.personHelp") });
  const posting = h(".stack", pick("vehicle", vehicles), pick("place", places), person);
  function explain(role) {
    help.textContent = t(`setup.may.${role}`);
    posting.hidden = role !== "field";
  }
  explain(user.role);
  const roles = ROLES.map((role) => [role, t(`setup.role.${role}`)]);
  return [choice(t("setup.role"), { name: "role", value: user.role, onchange: (event) => explain(event.currentTarget.value) }, roles), help, posting];
}

const postingOf = ({ role, vehicle, place, person }) => ({ role, person: (role === "field" && person.trim()) || null, vehicle: (role === "field" && vehicle) || null, place: (role === "field" && place) || null });

const thenRefresh = (writing) => writing.finally(() => users.refresh());

function add() {
  const body = [field(t("setup.userName"), { name: "name", required: true, maxlength: 200, autocomplete: "off" }), postingFields()];
  const submit = async (values) => showSignIn(await thenRefresh(api.post("users", { name: values.name.trim(), ...postingOf(values) })));
  dialog({ title: t("setup.addUser"), body, submitLabel: t("setup.add"), submit });
}

function change(user) {
  const submit = (values) => thenRefresh(api.patch(route`users/${user.name}`, postingOf(values)));
  dialog({ title: t("setup.changeTitle", user), body: postingFields(user), submit });
}

function renew(user) {
  const submit = async () => showSignIn(await thenRefresh(api.post(route`users/${user.name}/token`)));
  askFirst(t("setup.newTokenTitle", user), t("setup.newTokenHelp"), t("setup.newToken"), submit);
}

function revoke(user) {
  const submit = () => thenRefresh(api.post(route`users/${user.name}/revoke`));
  askFirst(t("setup.revokeTitle", user), t("setup.revokeUserHelp"), t("setup.revoke"), submit);
}

function showSignIn(user) {
  const link = `${addresses.value.url}/${user.role === "field" ? "field" : ""}?token=${user.token}`;
  const body = [h("p.muted", t("setup.shownOnce")), qrCode(link, t("setup.signInHelp")), copyable(t("setup.link"), link)];
  dialog({ title: t("setup.signInTitle", user), body });
}
