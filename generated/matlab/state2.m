% Harmonic decomposition in 2D, derived and checked exactly by cgha.
%
% Model: state2
% Title: Strain and stress
% Tensor T: (ij)
% Basis: deviatoric-hydrostatic
% Regenerate with: cgha derive state2 --basis deviatoric-hydrostatic --dim 2 --format matlab
%
% The coefficients, in order. They are tensor components, with no Voigt factor.
% T_11 T_12 T_22
%
% The entries, counted from 1. |T|^2 is the sum of weight * |component|^2, in the norms of the
%   full tensors.
% 1-2: h_2[11 12], weight 1
% 3: alpha_0[], weight 1/2
%
% MATLAB R2016b or later, and Octave. Run this script once to get the two functions below.
% Each takes one vector of 3 numbers, or a matrix with one tensor per row.

state2_decompose = @state2_decompose_rows;
state2_compose = @state2_compose_rows;

function entries = state2_decompose_rows(coefficients)
  shape = size(coefficients);
  if isvector(coefficients) && numel(coefficients) == 3
    coefficients = reshape(coefficients, 1, []);
  end
  if ~ismatrix(coefficients) || size(coefficients, 2) ~= 3
    error('expected 3 coefficients per row');
  end
  coefficients = double(coefficients);

  T_11 = coefficients(:, 1);
  T_12 = coefficients(:, 2);
  T_22 = coefficients(:, 3);

  h_2_11 = (1.0/2.0) * (T_11 - T_22);
  h_2_12 = T_12;
  alpha_0 = T_11 + T_22;

  entries = zeros(size(coefficients));
  entries(:, 1) = h_2_11;
  entries(:, 2) = h_2_12;
  entries(:, 3) = alpha_0;
  entries = reshape(entries, shape);
end

function coefficients = state2_compose_rows(entries)
  shape = size(entries);
  if isvector(entries) && numel(entries) == 3
    entries = reshape(entries, 1, []);
  end
  if ~ismatrix(entries) || size(entries, 2) ~= 3
    error('expected 3 entries per row');
  end
  entries = double(entries);

  h_2_11 = entries(:, 1);
  h_2_12 = entries(:, 2);
  alpha_0 = entries(:, 3);

  T_11 = h_2_11 + (1.0/2.0) * alpha_0;
  T_12 = h_2_12;
  T_22 = -h_2_11 + (1.0/2.0) * alpha_0;

  coefficients = zeros(size(entries));
  coefficients(:, 1) = T_11;
  coefficients(:, 2) = T_12;
  coefficients(:, 3) = T_22;
  coefficients = reshape(coefficients, shape);
end
