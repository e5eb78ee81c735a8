using RenderFarm.Cli;

using var interrupt = new Interrupt();
return await Tool.RunAsync(args, Terminal.OfProcess(), interrupt.Token);

// ASP.NET Core would otherwise make it public.
internal sealed partial class Program;
