"""Files and folders written whole: drafts, locks and frames."""
