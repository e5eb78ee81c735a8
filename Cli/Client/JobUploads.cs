using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Inputs;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Cli.Client;

/// <summary>The images on this machine that a job names, which travel to a farm with it.</summary>
internal sealed class JobUploads
{
    private readonly Dictionary<string, InputFile> _byName = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Finds the files, and changes the document to name them as uploads.</summary>
    public JobUploads(JsonObject document, JobEnvironment environment, List<JobError> errors)
    {
        foreach (var reference in References(document[JobFields.Steps], environment).ToList())
        {
            try
            {
                if (!InlineFile.IsNamedBy(reference.Path)
                    && !reference.Path.StartsWith(StoreInputFiles.Scheme, StringComparison.OrdinalIgnoreCase)
                    && environment.Inputs?.Open(reference, environment.Limits) is ManifestImage image)
                {
                    // What cannot be read at all is not worth sending.
                    image.Header(image.Manifest.Files[0].Frame, 0);
                    reference.Node.ReplaceWith(JsonValue.Create(Add(image.Manifest)));
                }
            }
            catch (BadJobException refusal)
            {
                errors.AddRange(refusal.Errors);
            }
        }

        if (_byName.Values.Sum(file => file.Stamp.Length) > environment.Limits.UploadBytes)
        {
            errors.Add(
                new JobError("$", $"the uploads are larger than the limit of {environment.Limits.UploadBytes} bytes"));
        }
    }

    /// <summary>The request's body: the document alone, or a form of it and the files.</summary>
    public HttpContent With(JsonObject document)
    {
        var job = new StringContent(document.ToJsonString(), Encoding.UTF8, "application/json");
        if (_byName.Count == 0)
        {
            return job;
        }

        var form = new MultipartFormDataContent { { job, "job" } };
        foreach (var (name, file) in _byName)
        {
            form.Add(new FileContent(file), "image", name);
        }

        return form;
    }

    /// <summary>Every image parameter below a node, since steps may hold steps.</summary>
    private static IEnumerable<ImageReference> References(JsonNode? node, JobEnvironment environment)
    {
        if (node is not JsonObject step)
        {
            return (node as JsonArray ?? []).SelectMany(item => References(item, environment));
        }

        var parameters = environment.Catalogue.Find(JsonScalars.Text(step[JobFields.Op.Name]) ?? "")?.Parameters ?? [];
        return parameters.OfType<ImageParameter>()
            .Select(parameter => parameter.ReadValue(
                step[parameter.Name], new Place(step.GetPath(), []).Member(parameter.Name)))
            .OfType<ImageReference>()
            .Concat(step.SelectMany(member => References(member.Value, environment)));
    }

    /// <summary>A file's name, without the letters that some system's store would refuse.</summary>
    private static string NameOf(string path) => string.Concat(
        Path.GetFileName(path).Select(letter => char.IsControl(letter) || "\"*:<>?\\|~".Contains(letter) ? '_' : letter));

    /// <summary>
    /// Returns the path that names the input on the farm. Files whose names clash go in a numbered folder.
    /// </summary>
    private string Add(InputManifest input)
    {
        var pattern = input.IsSequence ? NameOf(input.Name.Replace('\\', '/')) : NameOf(input.Files[0].Location);
        var folder = "";
        for (var number = 2; Array.Exists(input.Files, Clashes); number++)
        {
            folder = $"{number}/";
        }

        foreach (var file in input.Files)
        {
            _byName[folder + NameOf(file.Location)] = file;
        }

        return folder + pattern;

        bool Clashes(InputFile file) =>
            _byName.TryGetValue(folder + NameOf(file.Location), out var other) && other.Location != file.Location;
    }

    /// <summary>Opens its file only while it is sent, since a sequence may have more than a process can hold open.</summary>
    private sealed class FileContent(InputFile file) : HttpContent
    {
        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            await using var content = File.OpenRead(file.Location);
            await content.CopyToAsync(stream);
        }

        protected override bool TryComputeLength(out long length)
        {
            length = file.Stamp.Length;
            return true;
        }
    }
}
