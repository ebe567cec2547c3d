"""The page in Chromium. Without one these are skipped, unless WEAKTAG_BROWSER_TESTS is "required"."""

import os
import shutil
import signal

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait


@pytest.fixture(scope="module")
def chromium():
    if not (driver_path := shutil.which("chromedriver")):
        assert os.environ.get("WEAKTAG_BROWSER_TESTS") != "required"
        pytest.skip("chromedriver is not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in "headless", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server":
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(options, webdriver.ChromeService(driver_path)) as driver:
        yield driver


class Page:
    def __init__(self, driver, server, width):
        self.driver, self.server = driver, server
        metrics = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        driver.get_log("browser")
        driver.get(server.address)
        self.settle()

    def settle(self):
        WebDriverWait(self.driver, 60, 0.02).until(
            lambda _: self["body"].get_attribute("aria-busy") == "false"
        )

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def press(self, *keys):
        for key in keys:
            ActionChains(self.driver, 0).send_keys(key).perform()
            self.settle()

    def click(self, selector):
        self[selector].click()
        self.settle()

    def touch(self, selector):
        script = "arguments[0].scrollIntoView({block: 'center'}); return arguments[0].getBoundingClientRect()"
        box = self.driver.execute_script(script, self[selector])
        point = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind, points in ("touchStart", [point]), ("touchEnd", []):
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def wait_for(self, selector, text):
        WebDriverWait(self.driver, 60, 0.02).until(lambda _: text in self[selector].text)

    def gold(self):
        rows = (self.server.answers / "gold.conllu").read_text("utf-8").split("\n")
        return [(cells[1], cells[3]) for row in rows if "Ask=Yes" in row for cells in [row.split("\t")]]


@pytest.fixture
def opened(chromium, serve, project):
    def open_page(text=None, width=1100):
        if text:
            (project / "own.txt").write_text(text, "utf-8")
        return Page(chromium, serve(*["--text", "own.txt"] * bool(text)), width)

    yield open_page
    chromium.get("about:blank")


def test_one_key_answers_and_a_reload_keeps_the_question_and_the_undo(opened):
    page = opened()
    assert page["#translation"].text
    word, likeliest = page["#prompt .word"].text, page["#likely .tag"].get_attribute("data-tag")
    page.press("1")
    assert page.gold() == [(word, likeliest)]
    assert page["#count"].text == "1 of 300 answers saved"
    assert page[f"#asking [data-tag={likeliest}] .examples"].text == word
    second = page["#sentence"].text, page["mark"].text
    page.driver.refresh()
    page.settle()
    assert (page["#sentence"].text, page["mark"].text) == second
    page.press("z")
    assert page["#prompt .word"].text == word
    page.press("l", "i", "0")
    assert page.gold() == [(word, "INTJ")]
    assert (page.server.answers / "words.tsv").read_text("utf-8") == f"{word.lower()}\tINTJ\n"
    assert (page.server.answers / "unsure.conllu").exists()
    assert page.driver.get_log("browser") == []


def test_right_to_left_on_a_phone_by_touch_and_on_a_persian_keyboard(opened):
    page = opened("من هر روز صبح با دوستم به بازار بزرگ شهر می‌روم.\n", width=360)
    assert page["#sentence"].get_attribute("dir") == "rtl"
    assert page.driver.execute_script("return document.documentElement.scrollWidth") <= 360
    word = page["mark"].text
    page.touch("#asking [data-tag=SCONJ]")
    page.wait_for("#count", "1 of")
    assert page.gold() == [(word, "SCONJ")]
    page.settle()
    word = page["mark"].text
    page.driver.execute_cdp_cmd("Input.dispatchKeyEvent", {"type": "keyDown", "key": "ر", "code": "KeyV"})
    page.wait_for("#count", "2 of")
    assert (word, "VERB") in page.gold()


def test_pasted_text_is_tagged_corrected_and_cut_again(opened):
    page = opened()
    page.click("#go-try")
    page["#pasted"].send_keys("Ven conmigo a la casa")
    page.click("#tag-text")
    assert page["#tagged button:last-child"].text.split() == ["casa", "Noun"]
    page.click("#tagged button:nth-child(2)")
    page.press("w")
    page["#typed"].clear()
    page["#typed"].send_keys("con migo")
    page.press(Keys.ENTER)
    page.press("o", "p", Keys.ARROW_RIGHT, "t")
    assert page.gold() == [("con", "ADP"), ("migo", "PRON"), ("la", "DET")]
    page.press("g")
    assert [word for word, _ in page.gold()] == ["Ven", "con", "migo", "a", "la", "casa"]
    page.wait_for("#tagged", "migo\n✓ Pronoun")


def test_the_check_shows_no_guess_and_then_an_interval(opened):
    page = opened()
    page.click("#go-check")
    assert page["#likely"].text == ""
    assert not page["#whole"].is_displayed()
    page.press(*"n" * 20)
    assert "%, between " in page["#estimate"].text
    assert not (page.server.answers / "gold.conllu").exists()


def test_markup_in_the_corpus_stays_text(opened):
    text = "Mira <b>esto</b> &amp; {{ 7*7 }} <img src=x onerror=alert(1)> ahora"
    page = opened(text + "\n")
    page.press("n")
    assert page["#sentence"].text == text
    page.press("e")
    assert page.driver.find_elements("css selector", "img, #sentence b, #editor-words b") == []


def test_an_answer_that_was_not_saved_is_not_confirmed(opened):
    page = opened()
    question = page["#sentence"].text
    page.server.stop(signal.SIGKILL)
    page.press("1")
    assert page["#message"].text.startswith("Not saved")
    assert (page["#sentence"].text, page["#count"].text) == (question, "0 of 300 answers saved")
