"""The dialogs for importing, editing, exporting and batch fits, and the standard prompts."""
