import signal
import time

import pytest

from acga.interrupts import stop_signals_interrupt


def test_a_signal_that_a_finaliser_drops_comes_again():
    class Finalised:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def work():
        Finalised()
        for _ in range(3000):
            time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt), stop_signals_interrupt():
        work()


def test_a_signal_that_a_library_wraps_is_still_an_interrupt():
    def load():
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            raise ImportError from None

    with pytest.raises(KeyboardInterrupt), stop_signals_interrupt():
        load()
