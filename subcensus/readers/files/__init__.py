"""From bytes to edges: unpacking, decoding, and one reader for each structured format."""
