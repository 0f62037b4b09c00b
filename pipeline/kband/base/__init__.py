"""What every other package uses: errors, text, streams, Arrow arrays and atomic files."""
