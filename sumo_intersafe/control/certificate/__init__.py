"""All that the guarantee rests on. The rest of `control` only proposes."""
