"""Speed and accuracy, measured side by side. See docs/performance.md."""
