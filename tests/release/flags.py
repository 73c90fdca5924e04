"""Prints one line for each fact about the tool's arguments that a script may rely on, as `--help` gives them.

Usage: flags.py TOOL. The release's lines are kept in flags.txt, and every later tool must print them too.
"""
import re
import subprocess
import sys
from collections.abc import Iterator


def facts(tool: str, command: list[str]) -> Iterator[str]:
    # The short help has each argument and its description on one line, or on two.
    text = subprocess.run([tool, *command, "-h"], stdout=subprocess.PIPE, text=True, check=True).stdout
    text = re.sub(r"\n {10,}", "  ", text.split("\nExample")[0])
    name = " ".join(["texsprite", *command])
    usage = re.search(r"^Usage: \S+(.*)", text, re.M)[1].split()[len(command) :]
    required = [re.sub(r"<.*>", "VALUE", word) for word in usage if not word.startswith("[")]
    yield f"{name}: requires {' '.join(required) or 'nothing'}"

    positions = 0
    for argument, description in re.findall(r"^ +([-<[].*?)(?:  +(.*))?$", text, re.M):
        if argument.startswith("-"):
            value = " VALUE" if "<" in argument else ""
            aliases = "".join(re.findall(r"\[alias(?:es)?: (.*?)\]", description))
            spellings = [flag + value for flag in re.findall(r"(?<![\w-])--?[\w-]+", f"{argument} {aliases}")]
        else:
            positions += 1
            spellings = [f"argument {positions}"]
        choices = "".join(re.findall(r"\[possible values: (.*?)\]", description)).replace(",", "").split()
        # A default of several words is a description, which may be reworded.
        defaults = re.findall(r"\[default: (\S*?)\]", description)
        for spelling in spellings:
            yield f"{name}: {spelling}"
            yield from (f"{name}: {spelling} may be {choice}" for choice in choices)
            yield from (f"{name}: {spelling} defaults to {default}" for default in defaults)

    for commands in re.findall(r"^Commands:\n(.*?)\n\n", text, re.M | re.S):
        for word in re.findall(r"^  (\S+)", commands, re.M):
            if word != "help":
                yield from facts(tool, [*command, word])


print("\n".join(facts(sys.argv[1], [])))
