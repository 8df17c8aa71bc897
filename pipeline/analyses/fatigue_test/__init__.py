"""From test-machine records to a screw's fatigue law (Shakirov, 2016, chapter 4)."""
