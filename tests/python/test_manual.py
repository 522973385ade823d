import contextlib
import io
import re
from pathlib import Path

from terrains import Case

PAGE = Path(__file__).resolve().parents[2] / "docs" / "python.md"


class Manual(Case):
    def test_the_examples_print_what_their_comments_say(self):
        script = "".join(re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL))
        promised = re.findall(r"print\(.*\)  # (.*)", script)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(script, PAGE, "exec"), {})
        self.assertTrue(promised)
        self.assertEqual(printed.getvalue().splitlines(), promised)
