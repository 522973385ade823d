import json

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from terralut import Error, Scene, sun_position
from terrains import GRID, HILLS, WALL, Case, centre, command, read, write


class Analyses(Case):
    def test_the_sun_is_where_reda_and_andreas_put_it(self):
        sun = sun_position(39.742476, -105.1786, "2003-10-17T12:30:30-07:00")
        assert_allclose(sun, (194.34024, 90 - 50.11162), atol=0.01)
        times = np.array(["2003-10-17T19:30:30"] * 3, "datetime64[ns]")
        many = sun_position([[39.742476], [0]], -105.1786, times)
        self.assertEqual(many.azimuth.shape, (2, 3))
        assert_allclose(many.elevation[0], sun.elevation)

    def test_a_wall_stands_at_its_angle(self):
        for place in (GRID, {"cell_size": 10}):
            site = centre(22, 24) if place is GRID else (225, 235)
            skyline = Scene.from_array(WALL, **place).skyline(site, above_ground=20)
            self.assertAlmostEqual(np.interp(90, *skyline), np.degrees(np.arctan(80 / 200)), 1)
            self.assertLess(np.interp(270, *skyline), 0)

    def test_a_wall_hides_its_own_top(self):
        view = Scene.from_array(WALL, **GRID).viewshed(centre(22, 24), above=10)
        self.assertTrue(view.seen[:, :41].all() and not view.seen[:, 44:].any())
        self.assertAlmostEqual(view.height_needed[24, 62], 90, delta=1)

    def test_a_viewshed_is_the_commands(self):
        command(f"viewshed {write('hills.tif', HILLS)} --observer 499905,5182755 --radius 250 "
                "--target-above 3 -o seen.tif")
        view = Scene("hills.tif").viewshed(centre(22, 24), radius=250, target_above=3)
        assert_array_equal(view.seen, read("seen.tif")[0] == 1)
        assert_array_equal(view[1:], read("seen.tif")[1:])

    def test_a_site_table_is_the_commands(self):
        rows = json.loads(command(f"insolation {write('hills.tif', HILLS)} --site 499905,5182755 "
                                  "--from 2026-03-01 --to 2026-04-30 --tilt 35 --json"))["rows"]
        scene = Scene("hills.tif")
        for sites in (centre(22, 24), "499905,5182755", [centre(22, 24), centre(9, 9)]):
            table = scene.site_table(sites, start="2026-03-01", end="2026-04-30", tilt=35)
            for column in ("period", "hours", "global"):
                self.assertEqual(list(table[column][:2]), [row[column] for row in rows])
        self.assertEqual(len(table["site"]), 4)

    def test_a_plain_has_twelve_hours_at_the_equinox(self):
        table = Scene.from_array(0 * HILLS, **GRID).site_table(centre(9, 9), date="2026-03-20")
        assert_allclose(table["hours"], [12.1], atol=0.15)

    def test_deshading_finds_an_even_albedo_again(self):
        south, east = np.gradient(HILLS, 10)
        cosine = (np.sin(np.radians(60)) + east * np.cos(np.radians(60))) / np.sqrt(
            1 + east ** 2 + south ** 2)
        image = 0.4 * cosine
        flags = {"image_sun": (270, 60), "deshade": "cosine"}
        for place in ({"cell_size": 10}, GRID):
            scene = Scene.from_array(HILLS, **place)
            found = scene.deshade(image, **flags)
            albedo = found.albedo[0][found.quality == 0]
            self.assertLess(albedo.std() / albedo.mean(), 0.1 * image.std() / image.mean())
        self.assertEqual((found.transform, found.summary["method"]), (GRID["transform"], "cosine"))
        command(f"deshade {write('hills.tif', HILLS)} --image {write('image.tif', image)} "
                "--image-sun 270,60 --deshade cosine -o albedo.tif")
        assert_array_equal(scene.deshade("image.tif", **flags).albedo, read("albedo.tif"))
        clouds = HILLS > 1050
        quality = scene.deshade(image, cloud_mask=clouds, **flags).quality
        assert_array_equal(quality & 16 > 0, clouds)

    def test_deshading_needs_a_dtm(self):
        Scene.from_array(HILLS, horizons=4, **GRID).save("scene.tif")
        self.assertRaisesRegex(Error, "not a DTM", Scene("scene.tif").deshade, HILLS)
