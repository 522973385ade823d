import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.testing import assert_array_equal

from terralut import Error, Scene, sun_position
from terrains import CAMERA, GRID, HILLS, Case, centre

NAN = float("nan")


class Misuse(Case):
    def test_bad_heights_are_refused(self):
        for heights in (HILLS[0], 5, np.stack([HILLS] * 3), HILLS[:0], HILLS * NAN, HILLS * 1e300,
                        np.ma.masked_all((4, 4))):
            self.assertRaisesRegex(Error, "the dtm array", Scene.from_array, heights, 10)
        for heights in (HILLS * 1j, HILLS.astype(str), HILLS.astype(object), None, "dem.tif"):
            self.assertRaises(TypeError, Scene.from_array, heights, 10)

    def test_bad_options_are_refused(self):
        for options in ({}, {"cell_size": 0}, {"cell_size": NAN}, {"cell_size": 1, "crs": 4326},
                        {**GRID, "crs": "nowhere"}, {**GRID, "transform": [0] * 6},
                        {**GRID, "transform": [NAN] * 6}, {**GRID, "albedo": HILLS[1:]},
                        {**GRID, "albedo": np.ones((48, 64, 3))}, {**GRID, "colour": 1}):
            with self.subTest(options), self.assertRaises(Error):
                Scene.from_array(HILLS, **options)
        self.assertRaisesRegex(Error, "missing.tif", Scene, "missing.tif")
        self.assertRaisesRegex(Error, "NUL", Scene, "a\0b")
        self.assertRaises(TypeError, Scene, HILLS)

    def test_a_bad_request_is_refused_and_leaves_no_trace(self):
        scene = Scene.from_array(HILLS, 10)
        before = scene.values()
        for keywords in ({"sun": (NAN, 3)}, {"sun": 3}, {"sun": "ab"}, {"sun": (0, 100)},
                         {"time": "2026-01-01T12:00"}, {"time": 0}, {"time": 0, "sun": (1, 2)},
                         {"visibility": NAN}, {"program": "none"}, {"program": None},
                         {"params": {"none": 1}}, {"params": {"exposure": NAN}}, {"machine": 7},
                         {"region": (60, 0, 5, 5)}, {"region": (0, 0, 2 ** 32 + 5, 5)},
                         {"region": (0, 0, 0, 0)}, {"region": (0.5, 0, 5, 5)}, {"threads": -1},
                         {"camera": {"place": (5, 5, -100)}}, {"camera": {"heading": NAN}}):
            with self.subTest(keywords), self.assertRaises((Error, TypeError)):
                scene.values(**keywords)
        assert_array_equal(scene.values(), before)

    def test_bad_questions_are_refused(self):
        scene = Scene.from_array(HILLS, **GRID)
        for ask in (scene.skyline, scene.viewshed, scene.site_table):
            for place in ((0, 0), (NAN, NAN), "nowhere", None, (1, 2, 3, 4)):
                self.assertRaises((Error, TypeError), ask, place)
        self.assertRaisesRegex(Error, "writes", scene.site_table, centre(9, 9), chart="a.png")
        for question in ((91, 0, 0), (0, NAN, 0), (0, 0, np.datetime64("NaT"))):
            self.assertRaises(Error, sun_position, *question)

    def test_a_closed_scene_says_so(self):
        with Scene.from_array(HILLS, **GRID) as scene:
            frame = scene.render()
        scene.close()
        for use in (scene.render, scene.values, lambda: scene.shape, lambda: scene.crs,
                    lambda: scene.save("a.tif"), lambda: scene.viewshed(centre(9, 9))):
            self.assertRaisesRegex(Error, "closed", use)
        self.assertGreater(frame.rgb.std(), 0)

    def test_an_exception_in_progress_reaches_the_caller(self):
        scene = Scene.from_array(HILLS, 10, horizons=8, progress=lambda *news: 1 / 0)
        self.assertRaises(ZeroDivisionError, scene.save, "scene.tif")

    def test_threads_draw_what_one_would(self):
        def draw(scene, i):
            return scene.values(sun=(40 * i, 10), camera=CAMERA if i % 2 else None, threads=1)

        shared, alone = (Scene.from_array(HILLS, **GRID) for _ in range(2))
        with ThreadPoolExecutor(3) as pool:
            for i, values in enumerate(pool.map(draw, [shared] * 8, range(8))):
                assert_array_equal(values, draw(alone, i))

    def test_closing_under_other_threads_ends_them_with_an_error(self):
        def draw_for_ever(scene, drawn):
            for azimuth in range(10 ** 9):
                scene.render(sun=(azimuth % 360, 10), threads=1)
                drawn.set()

        with ThreadPoolExecutor(2) as pool:
            for _ in range(5):
                scene, drawn = Scene.from_array(HILLS, 10), threading.Event()
                futures = [pool.submit(draw_for_ever, scene, drawn) for _ in range(2)]
                drawn.wait(60)
                scene.close()
                for future in futures:
                    self.assertRaisesRegex(Error, "closed", future.result)

    def test_the_gil_is_released(self):
        """With so long an interval, another thread runs only when this one lets go."""
        scene, go, ran = Scene.from_array(HILLS, **GRID), threading.Event(), []
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        threading.Thread(target=lambda: ran.append(go.wait())).start()
        go.set()
        for _ in range(10 ** 6):
            if ran or not scene.shape:  # two bare calls into the library
                break
        self.assertTrue(ran)
