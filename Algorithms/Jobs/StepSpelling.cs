using System.Collections;
using System.Text;
using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>
/// A step's values in one spelling, for keys: in declared order, with defaults filled in, and with the steps that it
/// reads named by their content. A file's path is left out, since the node that decodes it is named by its content.
/// </summary>
/// <param name="keyOf">The key of the step that a reference names.</param>
/// <param name="leftOut">Parameters, at any depth, that make no difference to what is being named.</param>
/// <param name="isBuilt">
/// Whether the operation has asked all that it will. A default that is written out is then as good as none, unless the
/// operation has asked whether it was given.
/// </param>
internal sealed class StepSpelling(
    Func<StepReference, string> keyOf, IReadOnlyCollection<Parameter> leftOut, bool isBuilt)
{
    /// <summary>These reach a key in other ways, or not at all.</summary>
    private static readonly Parameter[] Common = [JobFields.Id, JobFields.Op, JobFields.Input, JobFields.Seed];

    private readonly StringBuilder _text = new();

    public string Of(Arguments arguments)
    {
        _text.Clear();
        Write(arguments);
        return _text.ToString();
    }

    private void Write(object? value)
    {
        switch (value)
        {
            case Arguments group:
                WriteMembers(group);
                break;
            case string text:
                _text.Append(text.Length).Append(':').Append(text);
                break;
            case null or bool or Enum or int or long or float or double:
                _text.Append(Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
            case IEnumerable items:
                _text.Append('[');
                foreach (var item in items)
                {
                    Write(item);
                    _text.Append(' ');
                }

                _text.Append(']');
                break;
            default:
                Write(PartsOf(value));
                break;
        }
    }

    private void WriteMembers(Arguments group)
    {
        _text.Append('{');
        foreach (var parameter in group.Declared.Where(each => !Common.Contains(each) && !leftOut.Contains(each)))
        {
            var (value, isGiven, wasAskedIfGiven) = group.Inspect(parameter);
            _text.Append(parameter.Name).Append(isGiven && (wasAskedIfGiven || !isBuilt) ? '!' : '=');
            Write(value);
            _text.Append(' ');
        }

        _text.Append('}');
    }

    private object?[] PartsOf(object value) => value switch
    {
        Color color => [color.Red, color.Green, color.Blue, color.Alpha],
        Keyframe key => [key.Frame, key.Value, key.IsPercent],
        Track track => [track.Ease, track.Keys],
        ColorTrack colors =>
            [colors.Keys.Ease, .. colors.Keys.Keys.Select(key => new object[] { key.Frame, colors.Colors[(int)key.Value] })],
        ChannelPick pick => [pick.Constant, pick.Step, pick.Channel],
        StepReference reference => [keyOf(reference)],
        StepList steps => [steps.Items.ToJsonString()],
        ImageReference => [],
        _ => throw new NotSupportedException($"A key cannot spell a {value.GetType().Name}."),
    };
}
