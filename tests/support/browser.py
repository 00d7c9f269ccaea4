"""Real Chromium. Under CI a missing browser is a failure, not a skip."""

import os

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from playwright.sync_api import expect, sync_playwright

from tests.support.chromium import QUIET, chromium_path, lightest_chromium_path
from tests.support.data import PASSWORD, signed_in

TABLET = {"width": 800, "height": 1280}
expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=lightest_chromium_path(), args=QUIET)


@pytest.fixture
def new_page(browser, live_server):
    """Opens a device of its own, signed in. A script error, dialog or CSP breach fails the test."""
    contexts, faults = [], []

    def watch(page):
        page.on("pageerror", lambda error: faults.append(f"{error} {error.stack}"))
        page.on(
            "console",
            lambda line: "Content Security Policy" in line.text and faults.append(line.text),
        )
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))

    def open_page(user=None, **options):
        context = browser.new_context(
            **{"base_url": live_server.url, "viewport": TABLET, **options}
        )
        context.on("page", watch)
        contexts.append(context)
        page = context.new_page()
        if user:
            # The form itself has its own tests.
            session = signed_in(user).cookies[settings.SESSION_COOKIE_NAME]
            context.add_cookies(
                [{"name": session.key, "value": session.value, "url": live_server.url}]
            )
            page.goto("/")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def sign_in(page, user):
    page.fill("#username", user.username)
    page.fill("#password", PASSWORD)
    page.click("main button.primary")
    page.wait_for_url(lambda url: "/sign-in/" not in url)


def serious_faults(page):
    # Text that is still fading in has too little contrast.
    page.evaluate(
        """() => Promise.allSettled(
          document.getAnimations().filter((each) => each instanceof CSSTransition).map((each) => each.finished)
        )"""
    )
    violations = Axe().run(page).response["violations"]
    return [
        (each["id"], [node["html"][:120] for node in each["nodes"][:3]])
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
