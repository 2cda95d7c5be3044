"""The statements of Kornya (2007). His F_K is the method `hipp`, F*_K is `kornya`, and F**_K is `de-pril`."""
