"""A screw's or rivet's laws, from its sizes and the layers that it joins."""
