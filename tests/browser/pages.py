"""Helpers that find and use the parts that pages share."""


def figure(page, label):
    """The value in the tile with this label."""
    return page.locator(".figure-tile").filter(has=page.get_by_text(label, exact=True)).locator(".value")


def chart(page, title):
    return page.get_by_role("img", name=title)


def pick(page, field, code):
    """Type a record's code into a picker and choose it."""
    picker = page.locator(f"select[name={field}] + .ts-wrapper")
    picker.locator(".ts-control").click()
    page.keyboard.type(code)
    picker.get_by_role("option", name=code).click()


def sideways_scroll(page):
    """By how many pixels the page is wider than its window."""
    return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
