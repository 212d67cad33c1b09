// The parts of three.js that `npm run vendor` keeps in static/vendor/three.js.
export {
  BufferAttribute,
  BufferGeometry,
  Camera,
  DoubleSide,
  DynamicDrawUsage,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
  Points,
  RawShaderMaterial,
  Scene,
  WebGLRenderer,
} from 'three';
