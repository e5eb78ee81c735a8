namespace RenderFarm.Algorithms.Colors;

internal sealed class Blend() : Operation("blend", OperationKind.Point, "Combines the input with a layer on top of it.")
{
    private static readonly StepParameter With =
        new("with", "The layer. It must have the input's size; gray and colour may be combined.") { IsRequired = true };

    private static readonly ChoiceParameter<BlendMode> Mode =
        new("mode", "How they combine. mix and over combine alpha too; the others keep the input's.")
        {
            Default = BlendMode.Mix,
        };

    private static readonly TrackParameter Amount =
        new("amount", -1000, 1000, "The layer's strength: 1 by default, or 0.5 for a mix with no mask.");

    private static readonly StepParameter Mask = new("mask", "A step whose gray scales the amount at each pixel.");

    public override IReadOnlyList<Parameter> Parameters => [With, Mode, Amount, Mask];

    public override ImageNode Build(StepContext step)
    {
        var mode = step.Get(Mode);
        var mask = step.Has(Mask) ? ChannelLayout.Gray(Alpha.Premultiply(step.Beside(step.Get(Mask)))) : null;
        var amount = step.Has(Amount) ? step.Track(Amount) : mode == BlendMode.Mix && mask is null ? 0.5 : 1;
        return new BlendNode(step.Input, step.Beside(step.Get(With)), mode, amount, mask);
    }
}
