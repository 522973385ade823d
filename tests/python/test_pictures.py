import datetime
import os
import pickle
from pathlib import Path

import numpy as np
import rasterio
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal

from terralut import Note, Scene
from terrains import CAMERA, COLUMNS, GRID, HILLS, PLANE, Case, command, read, write


class Pictures(Case):
    def test_a_plane_is_lit_by_the_cosine(self):
        cosine = np.sin(np.radians(30) + np.arctan(0.3))
        for heights in (PLANE, PLANE.astype(">i2"), np.asfortranarray(PLANE), PLANE.tolist(),
                        PLANE[None], np.repeat(PLANE, 2, axis=1)[::-1, ::2]):
            values = Scene.from_array(heights, cell_size=10).values(program="shade", sun=(270, 30))
            self.assertEqual((values.shape, values.dtype), ((48, 64), np.float32))
            assert_allclose(values, cosine, atol=5e-5)

    def test_north_is_at_the_top(self):
        values = Scene.from_array(PLANE.T, 10).values("shade", sun=(0, 30))
        assert_allclose(values, 0.7278, atol=1e-4)

    def test_an_array_draws_what_the_command_does_with_its_file(self):
        write("hills.tif", HILLS)
        scene = Scene.from_array(HILLS, **GRID)
        view = "--camera 499700,5182600,1400 --heading 40 --pitch -30 --size 48x32"
        for line, keywords in (
                ("--sun 100,12 --visibility 9", {"sun": (100, 12), "visibility": 9}),
                (view, {"camera": CAMERA}),
                ("--time 2026-12-21T15:00+01:00", {"time": "2026-12-21T14:00Z"}),
                ("--set exposure=1 --blur 1", {"params": {"exposure": 1}, "sensor": {"blur": 1}}),
                ("--machine classic", {"machine": "classic"}),
                ("", {})):
            with self.subTest(line):
                command(f"render hills.tif {line} -o command.png")
                assert_array_equal(np.moveaxis(scene.render(**keywords), 2, 0),
                                   read("command.png")[:3])

    def test_every_kind_of_time_means_the_same(self):
        scene = Scene.from_array(HILLS, **GRID)
        moment = datetime.datetime(2026, 6, 21, 6, tzinfo=datetime.timezone.utc)
        for time in ("2026-06-21T08:00+02:00", np.datetime64("2026-06-21T06"), moment.timestamp()):
            assert_array_equal(scene.values("shade", time=time), scene.values("shade", time=moment))

    def test_a_region_is_a_part_of_the_whole(self):
        scene = Scene.from_array(HILLS, **GRID)
        for camera in (None, CAMERA):
            assert_array_equal(scene.values(sun=(90, 8), camera=camera, region=(5, 7, 30, 20)),
                               scene.values(sun=(90, 8), camera=camera)[:, 7:27, 5:35])
        self.assertEqual(scene.render(region=(5, 7, 30, 20)).transform,
                         (499730, 10, 0, 5182930, 0, -10))
        self.assertIsNone(scene.render(camera=CAMERA).transform)

    def test_a_scenes_own_camera_gives_way(self):
        scene = Scene.from_array(HILLS, view="auto", size=(20, 10), **GRID)
        shapes = [scene.render(camera=camera).rgb.shape for camera in (None, "plan", CAMERA, None)]
        self.assertEqual(shapes, [(10, 20, 3), (48, 64, 3), (32, 48, 3), (10, 20, 3)])

    def test_voids_have_no_data_and_the_png_keeps_them(self):
        voids = COLUMNS < 5
        for heights in (np.where(voids, np.nan, HILLS), np.ma.array(HILLS.astype(int), mask=voids)):
            scene = Scene.from_array(heights, 10)
            assert_array_equal(np.isnan(scene.values("shade")), voids)
        frame = scene.render()
        Path("shown.png").write_bytes(frame._repr_png_())
        assert_array_equal(read("shown.png")[3], np.where(voids, 0, 255))
        assert_array_equal(read("shown.png")[:3], np.moveaxis(frame.rgb, 2, 0))

    def test_arrays_become_banks(self):
        albedo = np.random.default_rng(1).uniform(0.1, 0.9, (3, 48, 64))
        for place in (GRID, {"cell_size": 10}):
            scene = Scene.from_array(HILLS, albedo=albedo, **place)
            assert_allclose(scene.values("albedo"), albedo, atol=1e-3)
        scene = Scene(write("hills.tif", HILLS), albedo=albedo)
        assert_allclose(scene.values("albedo"), albedo, atol=1e-3)

    def test_a_program_reads_a_bank_and_is_read_again_when_edited(self):
        noise = np.random.default_rng(2).uniform(-40, 60, HILLS.shape)
        for scene in (Scene.from_array(HILLS, 10, banks={"mine": noise}),
                      Scene.from_array(HILLS, banks={"mine": write("noise.tif", noise)}, **GRID),
                      Scene(write("hills.tif", HILLS), banks={"mine": noise})):
            for factor in (2, 3):
                Path("times.lut").write_text(f"pass display = a(mine: {factor} * x)\n")
                os.utime("times.lut", (factor, factor))
                assert_allclose(scene.values("times.lut"), factor * noise, atol=0.01)

    def test_an_array_is_copied(self):
        heights = PLANE.astype("float32")
        scene = Scene.from_array(heights, 10)
        heights[:] = 0
        assert_allclose(scene.values("shade", sun=(270, 30)), 0.7278, atol=1e-4)

    def test_a_saved_scene_keeps_its_place_and_pickles(self):
        tasks = []
        Scene.from_array(PLANE, horizons=8, progress=lambda *news: tasks.append(news),
                         **GRID).save(Path("scene.tif"))
        self.assertTrue(tasks and all(0 <= share <= 1 for _, share in tasks))
        scene = pickle.loads(pickle.dumps(Scene("scene.tif")))
        self.assertEqual((scene.shape, scene.transform), ((48, 64), GRID["transform"]))
        self.assertEqual(rasterio.CRS.from_wkt(scene.crs).to_epsg(), 32632)

    def test_a_note_is_a_warning_at_the_callers_line(self):
        with self.assertWarnsRegex(Note, "^the dtm array holds -9999") as caught:
            Scene.from_array(np.where(COLUMNS < 3, -9999, HILLS), 10).values("shade")
        self.assertEqual(caught.filename, __file__)

    def test_rasterio_and_osgeo_keep_their_own_settings(self):
        gdal.UseExceptions()
        with rasterio.Env(GDAL_HTTP_PROXY="mine"), rasterio.open(write("a.tif", PLANE)) as file:
            dataset = gdal.Open("a.tif")
            for scene in (Scene("a.tif"),
                          Scene.from_array(file.read(), transform=file.transform, crs=file.crs),
                          Scene.from_array(dataset.ReadAsArray(), crs=dataset.GetSpatialRef(),
                                           transform=dataset.GetGeoTransform())):
                assert_allclose(scene.values("shade", sun=(270, 30)), 0.7278, atol=5e-4)
                scene.close()
            self.assertEqual(rasterio.env.get_gdal_config("GDAL_HTTP_PROXY"), "mine")
            self.assertRaises(RuntimeError, gdal.Open, "missing.tif")
            assert_array_equal(file.read(1), PLANE)

    def test_closing_frees_the_copies(self):
        before = set(gdal.ReadDirRecursive("/vsimem/") or [])
        with Scene.from_array(HILLS, 10) as scene:
            scene.render()
            made = set(gdal.ReadDirRecursive("/vsimem/")) - before
        self.assertTrue(made)
        self.assertFalse(made & set(gdal.ReadDirRecursive("/vsimem/") or []))
