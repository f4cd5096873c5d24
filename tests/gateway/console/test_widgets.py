"""The controls that every panel shares."""

from playwright.sync_api import expect

from tests.support.browser import chromium, tab  # noqa: F401
from tests.support.gateway import OPERATION, live_gateway

SLOW_BUTTON = """async () => {
    const folder = new URL("../shared/", document.querySelector("script[type=module]").src);
    const { h, render } = await import(`${folder}dom.js`);
    const { action } = await import(`${folder}widgets.js`);
    const onTop = { position: "fixed", "z-index": 9999, top: 0 };
    const root = document.body.appendChild(h("div", { style: onTop }));
    const work = () => new Promise((resolve) => finishes.push(resolve));
    window.finishes = [];
    window.draw = (label) => render(root, h("button", { onclick: action(work) }, label));
    draw("First");
}"""


def test_a_button_that_ignores_taps_shows_it_even_after_a_redraw(tab, tmp_path):  # noqa: F811
    page = tab.page
    with live_gateway(tmp_path, OPERATION) as live:
        page.goto(f"{live.url}/field?token={live.tokens['field']}")
        page.evaluate(SLOW_BUTTON)
        page.get_by_role("button", name="First").dblclick()
        page.evaluate("draw('Second')")
        button = page.get_by_role("button", name="Second")
        assert page.evaluate("finishes.length") == 1
        assert button.is_disabled()

        page.evaluate("finishes[0]()")
        expect(button).to_be_enabled()
        button.click()
        assert page.evaluate("finishes.length") == 2
