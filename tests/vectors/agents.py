"""The verdicts of docs/spec/user-agents.md, by the tables on that page."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs/spec/user-agents.md").read_text()
WEBKIT, BLINK = "AppleWebKit/605.1.15 (KHTML, like Gecko)", "AppleWebKit/537.36 (KHTML, like Gecko)"
IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X)"
MAC, WINDOWS = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)", "Mozilla/5.0 (Windows NT 10.0; Win64; x64)"
ANDROID, LINUX = "Mozilla/5.0 (Linux; Android 10; K)", "Mozilla/5.0 (X11; Linux x86_64)"
CHROME, GECKO = f"{BLINK} Chrome/140.0.0.0 Safari/537.36", "Gecko/20100101 Firefox/139.0"

AGENTS = [
    None, "",
    f"{WINDOWS} {CHROME}", f"{WINDOWS} {CHROME}".replace("140", "141"), f"{WINDOWS} {CHROME} Edg/140.0",
    f"{WINDOWS} {CHROME} OPR/120.0", f"{WINDOWS} {CHROME} Vivaldi/7.5", f"{WINDOWS} {CHROME} YaBrowser/25.6",
    f"{ANDROID} {CHROME}", f"{LINUX} {CHROME}", f"Mozilla/5.0 (X11; CrOS x86_64 14541.0.0) {CHROME}",
    f"{LINUX} {BLINK} HeadlessChrome/140.0 Safari/537.36", f"{ANDROID} {CHROME} EdgA/140.0",
    f"{ANDROID} SamsungBrowser/28.0 {CHROME}", f"{LINUX} SamsungBrowser/28.0 {CHROME}",
    f"Mozilla/5.0 (Android 15; Mobile; rv:139.0) {GECKO}", f"{LINUX} {GECKO}", f"{MAC} {GECKO}",
    f"Mozilla/5.0 (X11; FreeBSD amd64) {GECKO}", f"Mozilla/5.0 (X11; OpenBSD amd64) {GECKO}",
    f"{IPHONE} {WEBKIT} Version/18.5 Mobile/15E148 Safari/604.1", f"{MAC} {WEBKIT} Version/18.5 Safari/605.1.15",
    f"{IPHONE} {WEBKIT} CriOS/140.0 Mobile/15E148 Safari/604.1", f"{MAC} {WEBKIT} CriOS/140 Safari/605.1.15",
    f"{IPHONE} {WEBKIT} FxiOS/139.0 Mobile/15E148 Safari/605.1.15", f"{MAC} {CHROME}",
    f"{IPHONE} {WEBKIT} Mobile/15E148", f"{IPHONE} {WEBKIT} Mobile/15E148 Shop/4.2 [build a]",
    f"{IPHONE} {WEBKIT} Mobile/15E148 Bank/1.0", f"{MAC} {WEBKIT}", f"Mozilla/5.0 {WEBKIT}",
    "AppleCoreMedia/1.0.0.22F76 (iPhone; U; CPU OS 18_5 like Mac OS X; en_us)",
    "AppleCoreMedia/1.0.0.24F74 (Macintosh; U; Intel Mac OS X 15_5; en_us)", "AppleCoreMedia/1.0.0",
    "MobileSafari/8621.2 CFNetwork/3826.500 Darwin/24.5.0", "com.apple.WebKit.Networking/20621 CFNetwork/3826",
    "AndroidDownloadManager/15 (Linux; U; Android 15)", "stagefright/1.2 (Linux;Android 15)",
    "Shop/4.2 (Linux;Android 15) ExoPlayerLib/2.19.1", "AndroidXMedia3/1.7.1", "NSPlayer/12.00 WMFSDK/12.00",
    "Windows-Media-Player/12.0", "Microsoft BITS/7.8", "GStreamer souphttpsrc 1.22.0 libsoup/3.2.2",
    "Dalvik/2.1.0 (Linux; U; Android 14)", "Dalvik/2.1.0 (Linux)", "curl/8.5.0", "curl/8.14.1", "Curl/8.5.0",
    "k6/0.49 (https://k6.io/)", "k9/0.49", "tool-1.9rc1 build 77", "tool-10 build", "my_app_9", "MyApp10.0 v10",
    "Tool (a [b) c] One) /x Two", "Tool (never closed Two", "Wget/1.21\u00a0Zoë",
    "tool/1 (" + "x" * 504 + "Windows)",
]


def table(heading: str) -> list[tuple[str, list[str]]]:
    rows = PAGE.split(f"| {heading} | Marks |\n|---|---|\n")[1].split("\n\n")[0].splitlines()
    return [(row.split("|")[1].strip(), re.findall("`([^`]+)`", row)) for row in rows]


def first_row(heading: str, agent: str) -> str | None:
    return next((name for name, marks in table(heading) if any(mark in agent for mark in marks)), None)


def cut(agent: str) -> str:
    return agent.encode()[:512].decode(errors="replace")


def product_names(agent: str) -> str:
    depth, outside = 0, ""
    for character in agent:
        outside += " " if depth or character in "()[]" else character
        depth = max(0, depth + (character in "([") - (character in ")]"))
    words = [word.split("/")[0] for word in outside.split()]
    if words and (version := re.search(r"[0-9]\.", words[0]) or re.search(r"(?<=[-_])[0-9]", words[0])):
        words[0] = words[0][:version.start()].rstrip("0123456789")
    return " ".join(words[:1] + [word for word in words[1:] if not re.search("[0-9]", word)])


def browser(agent: str) -> str:
    return first_row("Browser", agent) or product_names(agent)


def system(agent: str) -> str | None:
    return first_row("System", agent)


def may_be_on(agent: str, other: str | None) -> bool:
    pair, mozilla = {system(agent), other}, agent.startswith("Mozilla/")
    if pair in [{"Android", "Linux"}, {"Android", "ChromeOS"}]:
        return mozilla
    if pair == {"iOS", "macOS"}:
        return mozilla and "Chrome/" not in agent and "Firefox/" not in agent
    return len(pair) == 1 and other is not None


def alike(a: str, b: str) -> bool:
    short, long = sorted([a, b], key=len)
    return a == b or short.startswith("Mozilla AppleWebKit") and long.startswith(short + " ")


def verdict(bound: str | None, agent: str | None) -> str:
    if bound is None or agent is None:
        return "S" if bound == agent else "-"
    bound, agent = cut(bound), cut(agent)
    if (browser(bound), system(bound)) == (browser(agent), system(agent)):
        return "S"
    if helps := first_row("Helper of", agent):
        return "H" if may_be_on(bound, system(agent) if helps.startswith("Its own") else helps) else "-"
    modes = may_be_on(bound, system(agent)) and may_be_on(agent, system(bound))
    return "M" if modes and alike(browser(bound), browser(agent)) else "-"


def vectors() -> list[dict]:
    return [{
        "agent": agent,
        "browser": None if agent is None else browser(cut(agent)),
        "system": None if agent is None else system(cut(agent)),
        "verdicts": "".join(verdict(agent, other) for other in AGENTS),
    } for agent in AGENTS]
