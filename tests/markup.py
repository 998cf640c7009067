"""Text that would become an element, an attribute or a script if it were not escaped."""

from html.parser import HTMLParser

MARKUP = "\"'></script><x-y planted>&lt;"


class _Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.names, self.texts = [], []
        self.feed(content.decode() if isinstance(content, bytes) else content)
        self.close()

    def handle_starttag(self, tag, attributes):
        self.names += [tag, *(name for name, _ in attributes)]

    def handle_data(self, text):
        self.texts.append(text)


def text_of(content):
    return " ".join(" ".join(_Page(content).texts).split())


def assert_stays_text(content, where=""):
    planted = [name for name in _Page(content).names if "x-y" in name or "planted" in name]
    assert not planted, f"markup became part of the page {where}"
