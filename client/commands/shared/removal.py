"""What the commands that remove a recipe or a saved fit tell."""

from wadati.terminal import say


def say_removed(what: str, scales: list[str]) -> None:
    say(f"Removed {what}.")
    for scale in scales:
        say(f"Removed the scale {scale}, which nothing else used.")
