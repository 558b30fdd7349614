% Harmonic decomposition in 2D, derived and checked exactly by cgha.
%
% Model: ela5
% Title: Coupling tensor of strain-gradient elasticity
% Tensor M: (ij)|(kl)m
% Basis: stretch-rotation
% Regenerate with: cgha derive ela5 --basis stretch-rotation --dim 2 --format matlab
%
% The coefficients, in order. They are tensor components, with no Voigt factor.
% M_11111 M_11112 M_11121 M_11122 M_11221 M_11222 M_12111 M_12112 M_12121 M_12122 M_12221
%   M_12222 M_22111 M_22112 M_22121 M_22122 M_22221 M_22222
%
% The entries, counted from 1. |T|^2 is the sum of weight * |component|^2, in the norms of the
%   full tensors.
% 1-2: H_2_3[11111 11112], weight 1
% 3-4: v_2_3[1 2], weight 1
% 5-6: H_2_1s[111 112], weight 4/3
% 7-8: v_2_1s[1 2], weight 4/3
% 9-10: H_2_1r[111 112], weight 3/2
% 11-12: v_2_1r[1 2], weight 3/2
% 13-14: H_0_3[111 112], weight 2
% 15-16: v_0_1s[1 2], weight 8/3
% 17-18: v_0_1r[1 2], weight 3
%
% MATLAB R2016b or later, and Octave. Run this script once to get the two functions below.
% Each takes one vector of 18 numbers, or a matrix with one tensor per row.

ela5_decompose = @ela5_decompose_rows;
ela5_compose = @ela5_compose_rows;

function entries = ela5_decompose_rows(coefficients)
  shape = size(coefficients);
  if isvector(coefficients) && numel(coefficients) == 18
    coefficients = reshape(coefficients, 1, []);
  end
  if ~ismatrix(coefficients) || size(coefficients, 2) ~= 18
    error('expected 18 coefficients per row');
  end
  coefficients = double(coefficients);

  M_11111 = coefficients(:, 1);
  M_11112 = coefficients(:, 2);
  M_11121 = coefficients(:, 3);
  M_11122 = coefficients(:, 4);
  M_11221 = coefficients(:, 5);
  M_11222 = coefficients(:, 6);
  M_12111 = coefficients(:, 7);
  M_12112 = coefficients(:, 8);
  M_12121 = coefficients(:, 9);
  M_12122 = coefficients(:, 10);
  M_12221 = coefficients(:, 11);
  M_12222 = coefficients(:, 12);
  M_22111 = coefficients(:, 13);
  M_22112 = coefficients(:, 14);
  M_22121 = coefficients(:, 15);
  M_22122 = coefficients(:, 16);
  M_22221 = coefficients(:, 17);
  M_22222 = coefficients(:, 18);

  t1 = M_11221 - M_22221;
  t2 = M_11111 - M_22111;
  t3 = M_11122 - M_22122;
  t4 = M_12112 - M_12222;
  t5 = M_11112 - M_22112;
  t6 = M_11222 - M_22222;
  t7 = M_11121 - M_22121;
  t8 = M_12111 - M_12221;
  t9 = M_12112 - M_12121;
  t10 = M_12122 - M_12221;
  t11 = M_11122 + M_22122;
  t12 = M_11121 + M_22121;
  t13 = t2 - t1;
  t14 = t5 - t6;
  t15 = t3 - t1;
  t16 = t5 - t7;
  t17 = M_11221 + M_22221;
  t18 = M_11111 + M_22111;
  t19 = M_11112 + M_22112;
  t20 = M_11222 + M_22222;
  H_2_3_11111 = (1.0/16.0) * t13 - (1.0/8.0) * (t3 + t4) - (1.0/4.0) * M_12121;
  H_2_3_11112 = (1.0/16.0) * t14 + (1.0/8.0) * (t7 + t8) - (1.0/4.0) * M_12122;
  v_2_3_1 = (1.0/4.0) * t13 - (1.0/2.0) * (t3 - t4) + M_12121;
  v_2_3_2 = (1.0/4.0) * t14 + (1.0/2.0) * (t7 - t8) + M_12122;
  H_2_1s_111 = (3.0/16.0) * t2 + (1.0/8.0) * (t3 - M_12112) + (1.0/16.0) * t1 ...
      - (1.0/4.0) * M_12121 - (3.0/8.0) * M_12222;
  H_2_1s_112 = (1.0/16.0) * t5 + (1.0/8.0) * (t7 + M_12221) + (3.0/16.0) * t6 ...
      + (3.0/8.0) * M_12111 + (1.0/4.0) * M_12122;
  v_2_1s_1 = (3.0/8.0) * t2 + (1.0/4.0) * (t3 + M_12112) + (1.0/8.0) * t1 + (1.0/2.0) * M_12121 ...
      + (3.0/4.0) * M_12222;
  v_2_1s_2 = -(1.0/8.0) * t5 - (1.0/4.0) * (t7 - M_12221) - (3.0/8.0) * t6 ...
      + (3.0/4.0) * M_12111 + (1.0/2.0) * M_12122;
  H_2_1r_111 = -(1.0/6.0) * t15 - (1.0/3.0) * t9;
  H_2_1r_112 = (1.0/6.0) * t16 - (1.0/3.0) * t10;
  v_2_1r_1 = -(1.0/3.0) * t15 + (2.0/3.0) * t9;
  v_2_1r_2 = -(1.0/3.0) * t16 - (2.0/3.0) * t10;
  H_0_3_111 = (1.0/8.0) * (t18 - t17) - (1.0/4.0) * t11;
  H_0_3_112 = (1.0/8.0) * (t19 - t20) + (1.0/4.0) * t12;
  v_0_1s_1 = (3.0/8.0) * t18 + (1.0/4.0) * t11 + (1.0/8.0) * t17;
  v_0_1s_2 = (1.0/8.0) * t19 + (1.0/4.0) * t12 + (3.0/8.0) * t20;
  v_0_1r_1 = -(1.0/3.0) * (M_11122 - t17 + M_22122);
  v_0_1r_2 = (1.0/3.0) * (t19 - M_11121 - M_22121);

  entries = zeros(size(coefficients));
  entries(:, 1) = H_2_3_11111;
  entries(:, 2) = H_2_3_11112;
  entries(:, 3) = v_2_3_1;
  entries(:, 4) = v_2_3_2;
  entries(:, 5) = H_2_1s_111;
  entries(:, 6) = H_2_1s_112;
  entries(:, 7) = v_2_1s_1;
  entries(:, 8) = v_2_1s_2;
  entries(:, 9) = H_2_1r_111;
  entries(:, 10) = H_2_1r_112;
  entries(:, 11) = v_2_1r_1;
  entries(:, 12) = v_2_1r_2;
  entries(:, 13) = H_0_3_111;
  entries(:, 14) = H_0_3_112;
  entries(:, 15) = v_0_1s_1;
  entries(:, 16) = v_0_1s_2;
  entries(:, 17) = v_0_1r_1;
  entries(:, 18) = v_0_1r_2;
  entries = reshape(entries, shape);
end

function coefficients = ela5_compose_rows(entries)
  shape = size(entries);
  if isvector(entries) && numel(entries) == 18
    entries = reshape(entries, 1, []);
  end
  if ~ismatrix(entries) || size(entries, 2) ~= 18
    error('expected 18 entries per row');
  end
  entries = double(entries);

  H_2_3_11111 = entries(:, 1);
  H_2_3_11112 = entries(:, 2);
  v_2_3_1 = entries(:, 3);
  v_2_3_2 = entries(:, 4);
  H_2_1s_111 = entries(:, 5);
  H_2_1s_112 = entries(:, 6);
  v_2_1s_1 = entries(:, 7);
  v_2_1s_2 = entries(:, 8);
  H_2_1r_111 = entries(:, 9);
  H_2_1r_112 = entries(:, 10);
  v_2_1r_1 = entries(:, 11);
  v_2_1r_2 = entries(:, 12);
  H_0_3_111 = entries(:, 13);
  H_0_3_112 = entries(:, 14);
  v_0_1s_1 = entries(:, 15);
  v_0_1s_2 = entries(:, 16);
  v_0_1r_1 = entries(:, 17);
  v_0_1r_2 = entries(:, 18);

  t1 = H_2_3_11111 + H_0_3_111;
  t2 = H_2_1s_111 + v_0_1s_1;
  t3 = H_2_3_11112 + H_0_3_112;
  t4 = H_2_1r_112 + v_0_1r_2;
  t5 = H_2_1s_112 + v_0_1s_2;
  t6 = v_2_3_2 + v_2_1r_2;
  t7 = v_2_3_1 + v_2_1r_1;
  t8 = H_2_1r_111 + v_0_1r_1;
  t9 = H_2_3_11111 - H_0_3_111;
  t10 = H_2_1s_111 - v_0_1s_1;
  t11 = H_2_3_11112 - H_0_3_112;
  t12 = H_2_1r_112 - v_0_1r_2;
  t13 = H_2_1s_112 - v_0_1s_2;
  t14 = H_2_1r_111 - v_0_1r_1;
  M_11111 = t1 + t2 + (1.0/4.0) * v_2_3_1 + (1.0/2.0) * v_2_1s_1;
  M_11112 = t3 + t4 + (1.0/4.0) * v_2_3_2 + (1.0/3.0) * t5 - (1.0/6.0) * v_2_1s_2 ...
      - (1.0/2.0) * v_2_1r_2;
  M_11121 = t3 + (1.0/4.0) * t6 + (1.0/3.0) * t5 - (1.0/6.0) * v_2_1s_2 - (1.0/2.0) * t4;
  M_11122 = -t1 - (1.0/4.0) * t7 + (1.0/3.0) * t2 + (1.0/6.0) * v_2_1s_1 - (1.0/2.0) * t8;
  M_11221 = -t1 + t8 - (1.0/4.0) * v_2_3_1 + (1.0/3.0) * t2 + (1.0/6.0) * v_2_1s_1 ...
      + (1.0/2.0) * v_2_1r_1;
  M_11222 = -t3 + t5 - (1.0/4.0) * v_2_3_2 - (1.0/2.0) * v_2_1s_2;
  M_12111 = H_2_3_11112 + H_2_1s_112 - (1.0/4.0) * v_2_3_2 + (1.0/2.0) * v_2_1s_2;
  M_12112 = -H_2_3_11111 - H_2_1r_111 + (1.0/4.0) * v_2_3_1 - (1.0/3.0) * H_2_1s_111 ...
      + (1.0/6.0) * v_2_1s_1 + (1.0/2.0) * v_2_1r_1;
  M_12121 = -H_2_3_11111 + (1.0/4.0) * (v_2_3_1 - v_2_1r_1) - (1.0/3.0) * H_2_1s_111 ...
      + (1.0/6.0) * v_2_1s_1 + (1.0/2.0) * H_2_1r_111;
  M_12122 = -H_2_3_11112 + (1.0/4.0) * (v_2_3_2 - v_2_1r_2) + (1.0/3.0) * H_2_1s_112 ...
      + (1.0/6.0) * v_2_1s_2 - (1.0/2.0) * H_2_1r_112;
  M_12221 = -H_2_3_11112 + H_2_1r_112 + (1.0/4.0) * v_2_3_2 + (1.0/3.0) * H_2_1s_112 ...
      + (1.0/6.0) * v_2_1s_2 + (1.0/2.0) * v_2_1r_2;
  M_12222 = H_2_3_11111 - H_2_1s_111 - (1.0/4.0) * v_2_3_1 + (1.0/2.0) * v_2_1s_1;
  M_22111 = -t9 - t10 - (1.0/4.0) * v_2_3_1 - (1.0/2.0) * v_2_1s_1;
  M_22112 = -t11 - t12 - (1.0/4.0) * v_2_3_2 - (1.0/3.0) * t13 + (1.0/6.0) * v_2_1s_2 ...
      + (1.0/2.0) * v_2_1r_2;
  M_22121 = -t11 - (1.0/4.0) * t6 - (1.0/3.0) * t13 + (1.0/6.0) * v_2_1s_2 + (1.0/2.0) * t12;
  M_22122 = t9 + (1.0/4.0) * t7 - (1.0/3.0) * t10 - (1.0/6.0) * v_2_1s_1 + (1.0/2.0) * t14;
  M_22221 = t9 - t14 + (1.0/4.0) * v_2_3_1 - (1.0/3.0) * t10 - (1.0/6.0) * v_2_1s_1 ...
      - (1.0/2.0) * v_2_1r_1;
  M_22222 = t11 - t13 + (1.0/4.0) * v_2_3_2 + (1.0/2.0) * v_2_1s_2;

  coefficients = zeros(size(entries));
  coefficients(:, 1) = M_11111;
  coefficients(:, 2) = M_11112;
  coefficients(:, 3) = M_11121;
  coefficients(:, 4) = M_11122;
  coefficients(:, 5) = M_11221;
  coefficients(:, 6) = M_11222;
  coefficients(:, 7) = M_12111;
  coefficients(:, 8) = M_12112;
  coefficients(:, 9) = M_12121;
  coefficients(:, 10) = M_12122;
  coefficients(:, 11) = M_12221;
  coefficients(:, 12) = M_12222;
  coefficients(:, 13) = M_22111;
  coefficients(:, 14) = M_22112;
  coefficients(:, 15) = M_22121;
  coefficients(:, 16) = M_22122;
  coefficients(:, 17) = M_22221;
  coefficients(:, 18) = M_22222;
  coefficients = reshape(coefficients, shape);
end
