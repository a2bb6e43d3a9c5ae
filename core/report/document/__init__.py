"""The report: `contents` describes it once, in `blocks`; `pages` sets those for print, and `web` for a browser."""
