using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Dither;
using RenderFarm.Algorithms.Filters;
using RenderFarm.Algorithms.Filters.Shapes;
using RenderFarm.Algorithms.Fluid;
using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Halftone;
using RenderFarm.Algorithms.Inputs;
using RenderFarm.Algorithms.Lines;
using RenderFarm.Algorithms.LowPoly;
using RenderFarm.Algorithms.Noise.Fractal;
using RenderFarm.Algorithms.Noise.Worley;
using RenderFarm.Algorithms.Pyramids;
using RenderFarm.Algorithms.Tone;
using RenderFarm.Algorithms.Turing;
using RenderFarm.Algorithms.Warps;

namespace RenderFarm.Algorithms;

/// <summary>The operations that jobs can name.</summary>
internal sealed class Catalogue(IReadOnlyList<Operation> operations)
{
    public static Catalogue Standard { get; } = new(
    [
        new FractalNoise(),
        new WorleyNoise(),
        new StableFluid(),
        new BlueNoiseMask(),
        new OrderedDither(),
        new ReactionHalftone(),
        new LineDrawing(),
        new FlowField(),
        new ReadImage(),
        new Constant(),
        new Gradient(),
        new Levels(),
        new AutoLevelTone(),
        new AutoGammaTone(),
        new Equalize(),
        new Colorspace(),
        new Function(),
        new Ramp(),
        new Blend(),
        new Channels(),
        new LowPolyOperation(),
        new Blur(),
        new LocalContrast(),
        new Morphology(),
        new Shade(),
        new NormalMap(),
        new Resize(),
        new Crop(),
        new Pad(),
        new Flip(),
        new Repeat(),
        new Displace(),
        new Remap(),
        new Polar(),
        new Perspective(),
        new Pyramid(),
        new Plot(),
        new TuringPattern(),
    ]);

    public IReadOnlyList<Operation> Operations { get; } = operations;

    public Operation? Find(string name) =>
        Operations.FirstOrDefault(operation => operation.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>The end of an error message about a name that is not here.</summary>
    public string Suggest(string name) => Spelling.Suggest(name, Operations.Select(operation => operation.Name));
}
