"""What stands in for a widget in a notebook that was saved and opened again."""

# In JupyterLab and Notebook 7, a widget without a kernel is an output with only a line of text.
_FAILED = ".jp-OutputArea-child:not(:has(.jp-OutputArea-output > *, .lm-mod-hidden))"
_HOLDER = ".jp-OutputArea-child:has(.roc-understudy)"
_UNDERSTUDY = f"""<style>
{_HOLDER}, {_FAILED}:has(+ .jp-OutputArea-child .roc-understudy) {{ display: none !important; }}
{_FAILED} + {_HOLDER} {{ display: flex !important; }}
{_FAILED} + {_HOLDER} .roc-understudy {{ display: block !important; }}
</style>"""


def understudy(page: str) -> str:
    """A hidden output, to follow the widget's, that shows where that says "model not found"."""
    return f'{_UNDERSTUDY}<div class="roc-understudy" hidden style="display: none">{page}</div>'
