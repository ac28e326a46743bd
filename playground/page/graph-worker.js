import { instance } from '@viz-js/viz';
import { serve } from './worker.js';

serve(async () => {
  const graphviz = await instance();
  return dot => graphviz.renderString(dot, { format: 'svg', graphAttributes: { bgcolor: 'transparent' } });
});
