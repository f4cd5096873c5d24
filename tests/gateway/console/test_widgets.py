"""What every panel shares: controls, and redrawing that keeps taps and typing."""

import pytest
from playwright.sync_api import expect

from gateway.console.assets import assets
from tests.support.browser import chromium, press, tab  # noqa: F401

BARE_PAGE = '<html lang="en"><script src="messages/en.js"></script><main></main>'
SHARED = """async () => {
    const names = ["shared/dom", "shared/widgets", "console/live", "field/turns"];
    for (const name of names) Object.assign(window, await import(`./${name}.js`));
    window.root = document.querySelector("main");
    window.tapped = [];
    window.finishes = [];
    window.slowWork = () => new Promise((resolve, reject) => finishes.push({ resolve, reject }));
}"""


@pytest.fixture
def page(tab):  # noqa: F811
    def serve(route):
        if name := route.request.url.removeprefix("http://localhost/"):
            route.fulfill(body=assets().get(name, b""), content_type="text/javascript")
        else:
            route.fulfill(body=BARE_PAGE, content_type="text/html")

    tab.page.route("**/*", serve)
    tab.page.goto("http://localhost/")
    tab.page.evaluate(SHARED)
    return tab.page


def test_a_button_that_ignores_taps_shows_it_even_after_a_redraw(page):
    page.evaluate("""() => {
        window.draw = (label) => render(root, h("button", { onclick: action(slowWork) }, label));
        draw("First");
    }""")
    page.get_by_role("button", name="First").dblclick()
    page.evaluate("draw('Second')")
    assert page.evaluate("finishes.length") == 1
    expect(page.get_by_role("button", name="Second")).to_be_disabled()

    page.evaluate("finishes[0].resolve()")
    press(page, "Second")
    assert page.evaluate("finishes.length") == 2


def test_typing_and_choices_outlast_lines_that_come_go_and_move(page):
    page.evaluate("""() => {
        const row = (key) => h("div", { key }, field(key, {}));
        window.draw = (warning, goods, rows) => render(
            root,
            warning && h("p", warning),
            choice("Resource", {}, goods.map((name) => [name, name])),
            field("Quantity", {}),
            rows.map(row),
        );
        draw("", ["rice", "water"], ["North", "South"]);
    }""")
    page.get_by_label("Resource").select_option("water")
    page.get_by_label("Quantity").fill("40")
    page.get_by_label("South").press_sequentially("બો")
    page.evaluate("draw('Careful', ['oil', 'rice', 'water'], ['South', 'North'])")
    page.keyboard.type("ટ")
    values = [page.get_by_label(name).input_value() for name in ("Resource", "Quantity", "South")]
    assert values == ["water", "40", "બોટ"]


def test_a_tap_lands_on_what_was_pressed_and_a_double_tap_on_nothing_else(page):
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 3600"))
    page.evaluate("""() => {
        window.rows = new Cell(["a", "b", "c"]);
        const button = (key) => h("button", { key, onclick: () => tapped.push(key) }, key);
        watch([rows], (all) => render(root, all.map(button)));
    }""")
    page.clock.run_for(10)
    page.get_by_role("button", name="a").hover()
    page.mouse.down()
    page.evaluate("rows.set(['b', 'c'])")
    page.clock.run_for(10)
    page.mouse.up()
    expect(page.get_by_role("button")).to_have_text(["b", "c"])
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    assert page.evaluate("tapped") == ["a"]

    press(page, "b")
    assert page.evaluate("tapped") == ["a", "b"]


def test_a_form_that_was_closed_while_it_waited_still_tells_of_a_refusal(page):
    page.evaluate("void dialog({ title: 'Receive', submit: slowWork })")
    press(page, "Save")
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.evaluate("finishes[0].reject(new Error('The disk is full.'))")
    expect(page.get_by_role("status")).to_have_text("Receive: The disk is full.")


def test_work_that_is_asked_for_while_it_runs_runs_once_more(page):
    page.evaluate("() => { const ask = inTurns(slowWork); ask(); ask(); ask(); }")
    counts = [page.evaluate("finishes.length")]
    for _ in range(2):
        page.evaluate("finishes.at(-1).resolve()")
        counts.append(page.evaluate("finishes.length"))
    assert counts == [1, 2, 2]
