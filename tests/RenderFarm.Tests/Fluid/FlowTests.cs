using RenderFarm.Algorithms.Fluid;
using static RenderFarm.Tests.Fluid.FluidJobs;

namespace RenderFarm.Tests.Fluid;

public sealed class FlowTests
{
    [Theory]
    [InlineData(Wrap.None)]
    [InlineData(Wrap.X)]
    [InlineData(Wrap.Y)]
    [InlineData(Wrap.Both)]
    public void Vorticity_and_dye_match_the_plain_solver(Wrap wrap)
    {
        const double Dt = 0.05;
        const string Steps = """
            "grid": 21, "dt": 0.05, "warmup": 6, "vorticity": 1, "buoyancy": 2,
            "emitters": [{ "position": ["20%", "70%"], "radius": "25%", "force": [5, -3], "wobble": 0, "rate": 9 }]
            """;
        var plain = new PlainFluid(21, 10, 2, wrap)
        {
            Disc = (4.2, 7, 5.25),
            Push = (5 * Dt * Dt * 21, -3 * Dt * Dt * 21),
            Share = 1 - Math.Exp(-9 * Dt),
            Confinement = Dt,
            Lift = 2 * Dt * Dt * 21,
        };
        for (var step = 0; step < 6; step++)
        {
            plain.Step();
        }

        using var spin = Render($"{Steps}, \"show\": \"vorticity\"", Job(21, 10, $"{wrap}"));
        using var dye = Render(Steps, Job(42, 20, $"{wrap}"));
        Assert.True(spin.Samples().Max() > 0.55);
        Assert.All(spin.Samples().Index(), at => Assert.Equal(plain.Spin(at.Index % 21, at.Index / 21), (at.Item - 0.5) * 100 * Dt, 2e-4));
        Assert.All(dye.Samples().Index(), at => Assert.Equal(plain.Dye(at.Index % 42, at.Index / 42), at.Item, 2e-4));
    }

    [Theory]
    [InlineData("both", 0.01, 50)]
    [InlineData("none", 0.01, 50)]
    [InlineData("x", 0.5, 1)]
    public void A_Taylor_Green_vortex_decays_at_its_known_rate(string wrap, double dt, int steps)
    {
        const double Amplitude = 0.01;
        using var flow = Render(
            $$""" "grid": 64, "velocity": "given", "show": "velocity", "vorticity": 0, "viscosity": 0.02, "dt": {{dt}}, "warmup": {{steps}} """,
            Job(64, 64, wrap),
            given: Vortex);

        var left = Math.Exp(-2 * 0.02 * Math.Tau * Math.Tau * dt * steps);
        Assert.All(flow.Samples().Index(), at => Assert.Equal(
            left * Vortex(at.Index / 4096, (at.Index % 64 + 0.5) / 64, (at.Index / 64 % 64 + 0.5) / 64), at.Item, 0.02 * left * Amplitude));

        static double Vortex(int channel, double x, double y) => Amplitude * channel switch
        {
            0 => Math.Sin(Math.Tau * x) * Math.Cos(Math.Tau * y),
            1 => -Math.Cos(Math.Tau * x) * Math.Sin(Math.Tau * y),
            _ => 0,
        };
    }

    [Theory]
    [InlineData(Wrap.None)]
    [InlineData(Wrap.Both)]
    public void Projection_leaves_under_a_thousandth_of_the_divergence_and_all_of_the_curl(Wrap wrap)
    {
        var grid = new FluidGrid(512, 512, wrap);
        using var solver = new FlowSolver(new FluidSettings(grid.Shape, grid, new Timeline(0, 0, 1, 1), 1, 0)
        {
            Show = FluidView.Dye,
            Viscosity = 0,
            Diffusion = 0,
            Fade = 0,
            Vorticity = 0,
            Buoyancy = 0,
            Emitters = [],
            Particles = 0,
        });

        // Long waves are what relaxation is slowest to remove.
        var (u, v) = (solver.U, solver.V);
        var cells = Enumerable.Range(0, 512 * 512).Select(index => (X: index % 512, Y: index / 512)).ToArray();
        foreach (var (x, y) in cells)
        {
            u[0, x, y] = (float)(Math.Sin(Math.Tau * x / 512) * (1 + Math.Cos(Math.Tau * y / 256)));
            v[0, x, y] = (float)(Math.Sin(Math.Tau * y / 512) * Math.Sin(Math.Tau * x / 128));
        }

        new Stencils(grid).FillFaceGhosts(u.Plane(0), v.Plane(0));
        var (divergence, curl) = (Divergence(), Curl());
        solver.Project(0);

        Assert.InRange(Divergence(), 0, divergence / 1000);
        Assert.InRange(Curl().Zip(curl, (now, before) => Math.Abs(now - before)).Max(), 0, curl.Max() / 200);

        double Divergence() => cells.Max(at => Math.Abs(u[0, at.X + 1, at.Y] - u[0, at.X, at.Y] + v[0, at.X, at.Y + 1] - v[0, at.X, at.Y]));

        float[] Curl() => [.. cells.Select(at => v[0, at.X, at.Y] - v[0, at.X - 1, at.Y] - u[0, at.X, at.Y] + u[0, at.X, at.Y - 1])];
    }

    [Fact]
    public void Central_differences_find_no_divergence_in_the_velocity_view()
    {
        using var flow = Render(""" "grid": 64, "warmup": 30, "show": "velocity" """, Job(64, 64, "none"));
        Assert.True(flow.Samples().Max() > 0.1);
        Assert.All(
            Enumerable.Range(0, 62 * 62).Select(index => (X: 1 + index % 62, Y: 1 + index / 62)),
            at => Assert.Equal(0, flow[0, at.X + 1, at.Y] - flow[0, at.X - 1, at.Y] + flow[1, at.X, at.Y + 1] - flow[1, at.X, at.Y - 1], 1e-5));
    }

    [Fact]
    public void Confinement_keeps_more_vorticity_than_none()
    {
        Assert.True(Enstrophy(4) > 1.2 * Enstrophy(0));

        static double Enstrophy(int confinement) => Sum(
            Render($$""" "grid": 64, "warmup": 60, "show": "vorticity", "vorticity": {{confinement}} """, Job(64, 64, "none")),
            gray => (gray - 0.5) * (gray - 0.5));
    }

    [Theory]
    [InlineData("none", 0.5)]
    [InlineData("both", 20)]
    public void Long_steps_stay_stable(string wrap, double dt)
    {
        var steps = $$""" "grid": 32, "dt": {{dt}}, "warmup": 300, "vorticity": 50, "buoyancy": 1 """;
        using var flow = Render($"{steps}, \"show\": \"velocity\"", Job(32, 32, wrap));
        using var dye = Render(steps, Job(32, 32, wrap));

        // No faster than a few steps of the jets' own push.
        Assert.All(flow.Samples(), speed => Assert.InRange(speed, -10 * dt, 10 * dt));
        Assert.All(dye.Samples(), amount => Assert.InRange(amount, 0, 2));
    }

    [Fact]
    public void A_steady_wind_keeps_blowing_on_a_wrapped_axis_and_carries_the_particles()
    {
        const string Wind = """ "grid": 16, "dt": 0.125, "velocity": "given", "show": "particles", "particles": 30 """;
        using var before = Render(Wind, Job(64, 64, "x"), 0, (channel, _, _) => channel == 0 ? 0.5 : 0);
        using var after = Render(Wind, Job(64, 64, "x"), 5, (channel, _, _) => channel == 0 ? 0.5 : 0);
        Assert.True(before.Samples().Sum() > 20);
        Assert.All(before.Samples().Index(), at => Assert.Equal(at.Item, after[0, (at.Index + 20) % 64, at.Index / 64], 1e-3));
    }
}
