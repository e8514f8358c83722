"""From Markdown and charts to a page, and to figure files."""
