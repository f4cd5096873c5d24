import random
from itertools import accumulate

from maps import lines
from maps.lines import RouteBook, pack_line


def unpack(rows, number):
    earlier, shared, steps = rows[number]
    beginning = [] if earlier is None else unpack(rows, earlier)[:shared]
    return beginning + list(zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True))


def test_rounding_does_not_add_up_along_a_line():
    steps = pack_line((n * 0.000014, -n * 0.000014, 12.0) for n in range(1001))
    assert (sum(steps[::2]), sum(steps[1::2])) == (1400, -1400)


def test_routes_that_part_and_meet_again_come_back_whole():
    rng, book = random.Random(1), RouteBook()
    routes = [tuple((n, rng.randrange(2)) for n in range(rng.randint(1, 7))) for _ in range(300)]
    numbers = [book.add(route) for route in routes]
    for route, number in zip(routes, numbers, strict=True):
        assert unpack(book.rows, number) == [(x * 100_000, y * 100_000) for x, y in route]


def test_a_shared_beginning_is_stored_once():
    book, highway = RouteBook(), tuple((n, 0) for n in range(100))
    numbers = [book.add((*highway, (100, n % 5))) for n in range(10)]
    assert numbers == [0, 1, 2, 3, 4] * 2
    assert sum(len(steps) // 2 for *_, steps in book.rows) == 105


def test_a_full_book_says_so(monkeypatch):
    monkeypatch.setattr(lines, "MAX_ROUTE_POINTS", 3)
    book = RouteBook()
    assert (book.add(((0, 0), (1, 1))), book.overflowed) == (0, False)
    assert (book.add(((2, 2), (3, 3))), book.overflowed) == (None, True)
