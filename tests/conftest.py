import os
import signal

from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run on all cores already
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
signal.signal(
    signal.SIGINT, signal.default_int_handler
)  # a background job ignores it, and some tests press it
