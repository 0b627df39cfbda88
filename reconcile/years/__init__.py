"""One filing against another: matched lines, changes and their drivers."""
