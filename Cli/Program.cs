using RenderFarm.Cli;

using var interrupt = new Interrupt();
return await Tool.RunAsync(args, Terminal.OfProcess(), interrupt.Token);
