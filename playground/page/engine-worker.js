import { serve } from './worker.js';

serve(async () => {
  const { dotnet } = await import(new URL('../_framework/dotnet.js', location.href).href);
  const runtime = await dotnet.create();
  const { Bridge } = (await runtime.getAssemblyExports(runtime.getConfig().mainAssemblyName)).Strands.Playground;
  return ({ method, question }) => JSON.parse(Bridge[method](JSON.stringify(question)));
});
