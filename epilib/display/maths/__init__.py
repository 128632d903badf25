"""One formula, typeset."""
