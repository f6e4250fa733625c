// The Dash component behind `layout.parts.Input`. A classic script: Dash needs it before it starts.
window.seyir_components = {
  Input: ({ id, attributes }) => window.React.createElement("input", { id, ...attributes }),
};
