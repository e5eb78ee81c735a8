using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Resampling;

namespace RenderFarm.Algorithms.Inputs;

internal enum ImageFit
{
    Stretch,
    Cover,
    None,
}

internal sealed class ReadImage() : Operation(
    Op, OperationKind.Generator, "Reads a PNG, JPEG, TIFF, WebP, GIF or BMP file, or a numbered sequence of them.")
{
    public const string Op = "image";

    public static readonly ImageParameter Path =
        new("path", "The file, relative to the job file. A run of # in its name takes the frame number.")
        {
            IsRequired = true,
        };

    public static readonly IntegerParameter Page = new("page", 0, 65535, "The page of a TIFF, from 0.") { Default = 0 };

    private static readonly ChoiceParameter<ImageFit> Fit = new(
        "fit",
        "How the job's first image takes the job's size. Cover crops to keep the aspect, and none keeps its own size.")
    {
        Default = ImageFit.Stretch,
    };

    public static IReadOnlyList<Parameter> All { get; } = [Path, Page, Fit];

    public override IReadOnlyList<Parameter> Parameters => All;

    public override Sizing Sizing => Sizing.ResizeResult;

    public override bool KeepsSeamless => false;

    public static bool IsOpOf(JsonObject step) =>
        Op.Equals(JsonScalars.Text(step[JobFields.Op.Name])?.Trim(), StringComparison.OrdinalIgnoreCase);

    public override ImageNode Build(StepContext step)
    {
        var file = step.Open(Path);
        if (file.Frames is not null && step.Loop is not null)
        {
            throw step.Refuse(Path, "a sequence of files cannot loop");
        }

        var image = file.Read(step.Int(Page), step.Wrap, step.Frames);
        step.Details["width"] = image.Shape.Width;
        step.Details["height"] = image.Shape.Height;
        step.Details["pages"] = file.Pages.Count;
        step.Layers = () => [.. file.ReadPages(file.SavedWrap ?? step.Wrap, step.Frames).Select(Layer.Of)];
        if (!step.NamesFirstImage(Path) || step.StatesWidth || step.StatesHeight || step.Get(Fit) == ImageFit.None)
        {
            return step.Shrinkage is { } preview
                ? Resizing.To(image, preview.Shrink(image.Shape.Width), preview.Shrink(image.Shape.Height))
                : image;
        }

        return Resizing.To(step.Get(Fit) == ImageFit.Cover ? Middle(image, step) : image, step.Width, step.Height);
    }

    /// <summary>The largest centred rectangle with the step's aspect.</summary>
    private static Window Middle(ImageNode image, StepContext step)
    {
        var whole = image.Shape;
        var width = (int)Math.Clamp((double)whole.Height * step.Width / step.Height + 0.5, 1, whole.Width);
        var height = (int)Math.Clamp((double)whole.Width * step.Height / step.Width + 0.5, 1, whole.Height);
        var shape = new ImageShape(width, height, whole.Channels, Window.WrapLeft(whole, width, height));
        return new Window(image, shape, (whole.Width - width) / 2, (whole.Height - height) / 2);
    }
}
