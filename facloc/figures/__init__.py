"""What people see: wording, number formats, the palette, charts and maps."""
